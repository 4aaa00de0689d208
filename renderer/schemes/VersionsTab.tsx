import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Scheme } from '../../shared/scheme/scheme';
import { listed } from '../../shared/words';
import { useAnswer } from '../app/store';
import { Button } from '../components/Button';
import { Empty, Panel } from '../components/layout';
import { dayOf } from '../people/words';
import { replaceDraft, useEditor } from './store';

export function VersionsTab({ id }: { id: string }): ReactNode {
  const [versions] = useAnswer('scheme.versions', id);
  if (!versions) return null;
  if (!versions.length) {
    return (
      <Empty icon={History} title="Not published yet">
        <p>
          Each time you publish, the version is kept here. A card always goes by the version that it was
          issued under.
        </p>
      </Empty>
    );
  }
  const open = (scheme: Scheme): void => {
    replaceDraft(scheme);
    useEditor.setState({ tab: 'scheme' });
  };
  return (
    <Panel>
      <table>
        <thead>
          <tr>
            <th>Version</th>
            <th>Published</th>
            <th>Services</th>
            <th className="number">Cards</th>
            <td />
          </tr>
        </thead>
        <tbody>
          {versions.map(({ scheme, publishedAt, cards }) => (
            <tr key={scheme.version}>
              <th scope="row">{scheme.version}</th>
              <td>{dayOf(publishedAt)}</td>
              <td>{listed(scheme.services.slice(1).map(({ name }) => name)) || 'None'}</td>
              <td className="number">{cards.toLocaleString('en-GB')}</td>
              <td className="table-actions">
                <Button kind="link" onClick={() => open(scheme)}>
                  Open as the draft
                </Button>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </Panel>
  );
}
