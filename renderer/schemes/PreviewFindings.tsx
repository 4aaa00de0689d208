import { useMemo, type ReactNode } from 'react';
import type { Scheme } from '../../shared/scheme/scheme';
import { inspectPreview } from '../../shared/scheme/unfinished';
import { capitalised } from '../../shared/words';
import { Button } from '../components/Button';
import { Notice } from '../components/status';
import { setAt } from './store';

/** The inspector's own rules, run on a card with every service and item. */
export function PreviewFindings({ scheme, canFix }: { scheme: Scheme; canFix: boolean }): ReactNode {
  const findings = useMemo(() => inspectPreview(scheme), [scheme]);
  if (!findings.length) return null;
  const isOnlyNoted = findings.every(({ severity, fix }) => severity === 'note' && !fix);
  return (
    <Notice tone={isOnlyNoted ? 'info' : 'warn'} title="The inspector would say of a new card">
      <ul className="plain-list stack tight small preview-findings" tabIndex={0} aria-label="Findings">
        {findings.map(({ severity, message, rule, aid, file, fix }) => (
          <li key={`${rule} ${aid} ${file}`}>
            {capitalised(severity)}: {message}{' '}
            {fix && canFix && (
              <Button kind="link" onClick={() => setAt(fix.path, fix.value)}>
                {fix.name}
              </Button>
            )}
          </li>
        ))}
      </ul>
    </Notice>
  );
}
