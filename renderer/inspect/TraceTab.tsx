import { Activity, Download } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { Trace } from '../../shared/ipc/inspect/types';
import { capitalised, counted } from '../../shared/words';
import { announceSaved, ask } from '../app/store';
import { Button } from '../components/Button';
import { Empty, Panel } from '../components/layout';
import { Badge } from '../components/status';
import { useInspect } from './store';

export function TraceTab(): ReactNode {
  const reading = useInspect((state) => state.reading);
  const [trace, setTrace] = useState<Trace>();
  useEffect(() => void ask('trace.last').then(setTrace), [reading]);
  if (!trace) {
    return (
      <Empty icon={Activity} title="Nothing to trace yet">
        <p>After a card is issued or inspected, every exchange with it is shown here.</p>
      </Empty>
    );
  }
  const save = (
    <Button small icon={Download} onClick={() => announceSaved(ask('trace.save'))}>
      Save for support
    </Button>
  );
  return (
    <Panel title={`${trace.operation}: ${counted(trace.entries.length, 'exchange')}`} actions={save}>
      <p className="small muted">
        At {new Date(trace.startedAt).toLocaleTimeString('en-GB')}. Keys, challenges and file contents are
        never recorded.
      </p>
      <table className="trace">
        <thead>
          <tr>
            <th className="number">No.</th>
            <th>Command</th>
            <th>Answer</th>
            <th className="number">ms</th>
          </tr>
        </thead>
        <tbody>
          {trace.entries.map(({ command, parameters, sent, received, outcome, ok, milliseconds }, n) => (
            <tr key={n}>
              <td className="number muted">{n + 1}</td>
              <td>
                <strong>{command}</strong> {parameters}
                <code>{sent}</code>
              </td>
              <td>
                {!ok && <Badge tone="bad">Failed</Badge>} {capitalised(outcome)}
                <code>{received}</code>
              </td>
              <td className="number muted">{milliseconds}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Panel>
  );
}
