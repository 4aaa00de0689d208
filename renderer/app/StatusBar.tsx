import { CreditCard, Lock, Nfc, Unplug, UserRound, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { capitalised } from '../../shared/words';
import { Button } from '../components/Button';
import { Badge, type Tone } from '../components/status';
import { describeCard } from '../readers/describe-card';
import { ask, useShell } from './store';

interface ItemProps {
  name: string;
  icon: LucideIcon;
  title: string;
  detail: string;
  tone?: Tone;
  className?: string;
}

function Item({ name, icon: Icon, title, detail, tone, className = '' }: ItemProps): ReactNode {
  return (
    <div
      className={`status-item tone-${tone ?? 'plain'} ${className}`}
      role="status"
      aria-label={name}
      title={`${title}\n${detail}`}
    >
      <Icon aria-hidden />
      <div>
        <strong>{title}</strong>
        <span>{detail}</span>
      </div>
    </div>
  );
}

export function StatusBar(): ReactNode {
  const { app, station, screen } = useShell();
  const { reader, readerProblem } = station;
  return (
    <div className="status-bar">
      <Item
        name="Reader"
        icon={readerProblem ? Unplug : Nfc}
        title={reader ?? 'No reader'}
        detail={readerProblem ? 'Not available' : 'Ready'}
        tone={readerProblem ? 'bad' : 'good'}
      />
      <Item
        name="Card"
        icon={CreditCard}
        className="status-card"
        {...describeCard(station.card, screen === 'inspect' && app.preferences.masked)}
      />
      <Item
        name="Operator"
        icon={UserRound}
        title={app.operator?.name ?? 'Nobody signed in'}
        detail={app.practice ? 'Practice needs no sign-in' : capitalised(app.operator?.role ?? 'locked')}
      />
      {app.operator && (
        <Button small icon={Lock} onClick={() => ask('session.signOut')}>
          Lock
        </Button>
      )}
      {app.practice ? (
        <span className="practice-mark">Practice</span>
      ) : (
        <Badge tone="good">{app.branch ? 'Live branch' : 'Live'}</Badge>
      )}
    </div>
  );
}
