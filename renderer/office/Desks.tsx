import { Plus } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { momentOf } from '../../shared/dates';
import type { DeskView, Invited } from '../../shared/ipc/office/types';
import { toast, useAnswer, useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { TextField } from '../components/fields';
import { FormDialog, useForm } from '../components/form';
import { Panel } from '../components/layout';
import { Badge, Notice } from '../components/status';
import { Table } from '../components/Table';
import './office.css';

const RELOAD_MS = 5000;
/** Head office notes each desk that is connected once a minute. */
const RECENT_MS = 90_000;

interface DeskProps {
  desk: DeskView;
  onClose(): void;
}

function InviteDialog({ onDone, onClose }: { onDone(invited: Invited): void; onClose(): void }): ReactNode {
  const form = useForm({ name: '' });
  return (
    <FormDialog
      title="Invite a desk"
      action="Make the invitation"
      form={form}
      send={(values) => call('office.invite', values)}
      onDone={onDone}
      onClose={onClose}
    >
      <TextField
        label="The desk’s name"
        hint="As it will appear in the audit log, such as Central Library 1. An unused invitation of the same name ends."
        maxLength={40}
        {...form.bind('name')}
      />
    </FormDialog>
  );
}

function Invitation({ invitation, desk, expiresAt }: Invited): ReactNode {
  const text = useRef<HTMLParagraphElement>(null);
  const copy = (): void => {
    getSelection()?.selectAllChildren(text.current!);
    // The page is refused every permission, the newer clipboard's among them.
    if (document.execCommand('copy')) toast('good', 'The invitation is copied.');
  };
  return (
    <Notice tone="good" title={`The invitation for ${desk}`}>
      <p ref={text} className="mono invitation">
        {invitation}
      </p>
      <p>
        It works once, until {momentOf(expiresAt)}, and is not shown again. At that desk choose Settings, Set
        up for live use, and Join a head office. They will need its address too.
      </p>
      <div className="row">
        <Button small onClick={copy}>
          Copy it
        </Button>
      </div>
    </Notice>
  );
}

function Revoke({ desk: { id, name, state }, onClose }: DeskProps): ReactNode {
  const form = useForm({});
  const isHere = useShell(({ app }) => app.branch && app.deskName === name);
  return (
    <FormDialog
      title={state === 'invited' ? `Withdraw the invitation for ${name}?` : `Revoke ${name}?`}
      action={state === 'invited' ? 'Withdraw' : 'Revoke'}
      danger
      form={form}
      send={() => call('office.revoke', id)}
      onClose={onClose}
    >
      {isHere && <Notice tone="warn" title="That is the desk that you are at." />}
      <p>
        {state === 'invited'
          ? 'Nobody will be able to join with it.'
          : 'It is shut out at once, and needs a new invitation to come back. A card that it is writing can be finished at any other desk. If it was stolen, reset the passphrases of those who used it.'}
      </p>
    </FormDialog>
  );
}

function Mark({ desk: { id, name, isMarked }, onClose }: DeskProps): ReactNode {
  const form = useForm({});
  return (
    <FormDialog
      title={`${isMarked ? 'Stop' : 'Allow'} work on keys and backups at ${name}?`}
      action={isMarked ? 'Stop it' : 'Allow it'}
      danger={!isMarked}
      form={form}
      send={() => call('office.mark', { id, isMarked: !isMarked })}
      onClose={onClose}
    >
      <p>
        {isMarked
          ? 'It goes back to being an ordinary branch desk.'
          : 'Anyone with that computer and an administrator’s passphrase could then take every key. Allow it only for a desk in a locked office.'}
      </p>
    </FormDialog>
  );
}

function standing({ state, expiresAt, revokedAt, lastSeenAt }: DeskView): ReactNode {
  if (state === 'revoked') return <Badge tone="bad">Revoked {momentOf(revokedAt!)}</Badge>;
  if (state === 'invited')
    return Date.parse(expiresAt) > Date.now() ? (
      <Badge tone="info">Invited until {momentOf(expiresAt)}</Badge>
    ) : (
      <Badge tone="warn">Invitation expired</Badge>
    );
  if (!lastSeenAt) return 'Joined';
  return Date.now() - Date.parse(lastSeenAt) < RECENT_MS ? (
    <Badge tone="good">Seen just now</Badge>
  ) : (
    `Last seen ${momentOf(lastSeenAt)}`
  );
}

export function Desks(): ReactNode {
  const { branch, home } = useShell((state) => state.app);
  const [desks, reload] = useAnswer('office.desks');
  const [open, setOpen] = useState<'invite' | [dialog: 'revoke' | 'mark', desk: DeskView]>();
  const [invited, setInvited] = useState<Invited>();
  const isDown = branch && branch.line !== 'up';
  useEffect(() => {
    const timer = setInterval(() => isDown || reload(), RELOAD_MS);
    return () => clearInterval(timer);
  }, [isDown, reload]);
  const close = (): void => (setOpen(undefined), reload());
  const mayInvite = !branch || branch.isMarked;
  const add = mayInvite && (
    <Button small icon={Plus} onClick={() => setOpen('invite')}>
      Invite a desk
    </Button>
  );
  const rows = [...(desks ?? [])]
    .sort((a, b) => Number(a.state === 'revoked') - Number(b.state === 'revoked'))
    .map((desk) => [
      desk.name,
      standing(desk),
      desk.release,
      desk.state === 'joined' && (desk.isMarked ? 'Allowed' : 'No'),
      desk.state !== 'revoked' && (
        <div className="row">
          {mayInvite && desk.state === 'joined' && (
            <Button kind="link" onClick={() => setOpen(['mark', desk])}>
              {desk.isMarked ? 'Stop work on keys' : 'Allow work on keys'}
            </Button>
          )}
          <Button kind="link" onClick={() => setOpen(['revoke', desk])}>
            {desk.state === 'invited' ? 'Withdraw' : 'Revoke'}
          </Button>
        </div>
      ),
    ]);
  const isWaiting = desks?.some(({ name, state }) => name === invited?.desk && state === 'invited');
  return (
    <Panel title="Branch desks" actions={add}>
      {invited && isWaiting && <Invitation {...invited} />}
      {rows.length > 0 && (
        <Table columns={['Desk', 'State', 'Release', 'Keys and backups', 'Actions']} rows={rows} />
      )}
      {desks?.length === 0 && (
        <p>
          This desk can be head office, with all that it has. Branch desks then use its keys, register and
          operators over the network, and hold none of them.
        </p>
      )}
      {branch ? (
        !mayInvite && (
          <p className="small muted">
            Desks are invited at head office, or at a desk that is allowed work on keys.
          </p>
        )
      ) : (
        <p className="small muted">
          Desks can join and work only while <code>cardwright office serve</code> is running on this computer,
          for the data in {home}. IT can have it start at boot.
        </p>
      )}
      {open === 'invite' && <InviteDialog onDone={setInvited} onClose={close} />}
      {Array.isArray(open) &&
        (open[0] === 'revoke' ? (
          <Revoke desk={open[1]} onClose={close} />
        ) : (
          <Mark desk={open[1]} onClose={close} />
        ))}
    </Panel>
  );
}
