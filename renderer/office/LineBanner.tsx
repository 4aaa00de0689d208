import { useState, type ReactNode } from 'react';
import { ask, useShell } from '../app/store';
import { Button } from '../components/Button';
import { JoinDialog } from './dialogs';

/** On every screen of a branch desk, for as long as head office is not there. */
export function LineBanner(): ReactNode {
  const { branch, practice } = useShell((state) => state.app);
  const [joining, setJoining] = useState(false);
  const { line, problem, mustJoinAgain } = branch ?? {};
  const act = (words: string, onClick: () => unknown): ReactNode => (
    <Button small onClick={onClick}>
      {words}
    </Button>
  );
  return (
    <>
      {line === 'connecting' && <p className="banner">Connecting to head office…</p>}
      {line === 'alone' && (
        <div className="banner row">
          <span>
            This is practice on this computer alone, as lessons are. Head office’s practice cardholders are
            not here.
          </span>
          {act('Practise with head office', () => ask('branch.practiseAlone', false))}
        </div>
      )}
      {(line === 'down' || line === 'refused') && (
        <div className="banner banner-warn row" role="alert">
          <span className="banner-text">
            <strong>{problem}</strong>{' '}
            {line === 'down' && 'This desk keeps trying, and keeps what you have typed. Inspect still works.'}
          </span>
          {mustJoinAgain
            ? act('Join again', () => setJoining(true))
            : act('Try now', () => ask('branch.tryAgain'))}
          {practice && act('Practise alone', () => ask('branch.practiseAlone', true))}
        </div>
      )}
      {joining && <JoinDialog onClose={() => setJoining(false)} />}
    </>
  );
}
