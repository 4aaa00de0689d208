import type { ReactNode } from 'react';
import { placeOf } from '../../shared/scheme/places';
import { Button } from '../components/Button';
import { Notice } from '../components/status';
import { focusField, useEditor } from './store';

const MAX_LISTED = 4;

function goToProblem(key: string): void {
  const [first, at, language] = key.split('.');
  if (at === 'texts') useEditor.setState({ wordingIn: language === 'cy' ? 'cy' : 'en' });
  useEditor.setState(
    first === 'services' && at
      ? { tab: 'services', service: Number(at) }
      : {
          tab:
            first === 'face' ? 'face' : first === 'fields' || first === 'guardianUnder' ? 'record' : 'scheme',
        },
  );
  focusField(key.split('.'));
}

export function Problems({ before = 'publishing' }: { before?: string }): ReactNode {
  const { draft, problems } = useEditor();
  if (!problems.size) return null;
  return (
    <Notice tone="warn" title={`${problems.size} to fix before ${before}`}>
      {[...problems]
        .reverse()
        .slice(0, MAX_LISTED)
        .map(([key, message]) => (
          <span key={key} className="small">
            <Button kind="link" onClick={() => goToProblem(key)}>
              {placeOf(draft!, key)}: {message}
            </Button>
          </span>
        ))}
    </Notice>
  );
}
