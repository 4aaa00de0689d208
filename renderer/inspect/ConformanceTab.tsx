import type { ReactNode } from 'react';
import { isClassicChip } from '../../shared/classic/geometry';
import type { Check, Finding } from '../../shared/conformance/check';
import type { Severity } from '../../shared/conformance/rule';
import { clauseName } from '../../shared/inspect/field';
import type { Report } from '../../shared/inspect/report';
import { capitalised, counted, listed } from '../../shared/words';
import { Button } from '../components/Button';
import { Explained } from '../components/Explained';
import { Panel } from '../components/layout';
import { Badge, type Tone } from '../components/status';
import { showBytes } from './store';

export const SEVERITY_TONES: Record<Severity, Tone> = { error: 'bad', warning: 'warn', note: 'info' };
const RESULT_TONES: Record<Check['result'], Tone | undefined> = {
  failed: 'bad',
  'not checked': 'warn',
  passed: 'good',
  'not applicable': undefined,
};

export function heldAgainst({ chip }: Report): string {
  return isClassicChip(chip) ? 'what is public of Classic cards' : 'the LASSeO DESFire Specification 1.0';
}

export function tally({ findings }: Report): string {
  const counts = Object.keys(SEVERITY_TONES).map(
    (severity) => [findings.filter((finding) => finding.severity === severity).length, severity] as const,
  );
  return (
    listed(counts.filter(([count]) => count).map(([count, severity]) => counted(count, severity))) ||
    'No findings'
  );
}

export function Findings({
  findings,
  onShow,
}: {
  findings: Finding[];
  onShow?(finding: Finding): void;
}): ReactNode {
  return (
    <ul className="findings plain-list">
      {findings.map((finding, n) => (
        <li key={n}>
          <Badge tone={SEVERITY_TONES[finding.severity]}>{capitalised(finding.severity)}</Badge>
          <div>
            <p>
              <strong>
                <Explained>{finding.message}</Explained>
              </strong>{' '}
              <Explained>{finding.remedy}</Explained>
            </p>
            <p className="small muted">
              <code>{finding.rule}</code> · {clauseName(finding.clause)}
              {finding.offset !== undefined &&
                ` · ${counted(finding.length ?? 0, 'byte')} at offset ${finding.offset}`}
            </p>
          </div>
          {onShow && (finding.aid ?? finding.place) && (
            <Button kind="link" onClick={() => onShow(finding)}>
              Show the bytes
            </Button>
          )}
        </li>
      ))}
    </ul>
  );
}

export function Checks({ checks }: { checks: Check[] }): ReactNode {
  const order = Object.keys(RESULT_TONES);
  return (
    <table className="checks">
      <thead>
        <tr>
          <th>Result</th>
          <th>Rule</th>
          <th>Clause</th>
        </tr>
      </thead>
      <tbody>
        {[...checks]
          .sort((a, b) => order.indexOf(a.result) - order.indexOf(b.result))
          .map(({ rule, result, statement, clause, unread }) => (
            <tr key={rule}>
              <td>
                <Badge tone={RESULT_TONES[result]}>{capitalised(result)}</Badge>
              </td>
              <td>
                <Explained>{statement}</Explained>{' '}
                {unread.length > 0 && (
                  <span className="muted">
                    Not read: {listed(unread.slice(0, 6))}
                    {unread.length > 6 && ', among others'}.
                  </span>
                )}
              </td>
              <td>{clause}</td>
            </tr>
          ))}
      </tbody>
    </table>
  );
}

export function ConformanceTab({ report }: { report: Report }): ReactNode {
  const count = (result: Check['result']): number =>
    report.checks.filter((check) => check.result === result).length;
  return (
    <div className="stack">
      <Panel title={tally(report)}>
        <p className="muted">
          Against {heldAgainst(report)}: {count('passed')} rules passed, {count('failed')} failed,{' '}
          {count('not checked')} could not be checked in full and {count('not applicable')} did not apply.
        </p>
        {report.findings.length > 0 && <Findings findings={report.findings} onShow={showBytes} />}
      </Panel>
      <Panel title="Every rule">
        <Checks checks={report.checks} />
      </Panel>
    </div>
  );
}
