import { useState, type ReactNode } from 'react';
import { placesOf } from '../../shared/ipc/keys/places';
import { isProviderRole, type KeyRole, type KeysView, type KeyVersion } from '../../shared/ipc/keys/types';
import { counted } from '../../shared/words';
import { useAnswer } from '../app/store';
import { Button } from '../components/Button';
import { Panel } from '../components/layout';
import { Badge, Notice } from '../components/status';
import { BackupDialog } from '../data/backup-dialogs';
import { dayOf } from '../people/words';
import { RecoveryCode } from '../setup/RecoveryCode';
import { GiveKey } from './GiveKey';
import { keyRows, MakeKeys, type KeyRow } from './MakeKeys';
import { ExportKeys, ImportKeys } from './sealed';
import { Tokens } from './Tokens';

function Whereabouts({ version, rows }: { version: KeyVersion; rows: KeyRow[] }): ReactNode {
  const nameOf = (role: KeyRole): string => rows.find((row) => row.role === role)?.name ?? role;
  return (
    <>
      <div className="small muted">{placesOf(version, nameOf).join('; ')}</div>
      {version.problem && <Badge tone="bad">Cannot be used now</Badge>}
    </>
  );
}

function Versions({ view }: { view: KeysView }): ReactNode {
  const rows = keyRows(view).filter(({ role }) => role !== 'transport');
  const { cards, pinsOnly, servicesOnly } = view.inUse;
  return (
    <table>
      <thead>
        <tr>
          <th>Version</th>
          <th>Made</th>
          <th>Cards in use</th>
          <th>System id</th>
          {rows.map(({ role, name }) => (
            <th key={role}>{name}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {view.versions.map(({ version, createdAt, systemId, checks }, at) => (
          <tr key={version}>
            <th scope="row">
              {version} {at === 0 && <Badge tone="good">For new cards</Badge>}
              {view.tokens.length > 0 && <Whereabouts version={view.versions[at]!} rows={rows} />}
            </th>
            <td>{dayOf(createdAt)}</td>
            <td>
              {(cards[version] ?? 0).toLocaleString('en-GB')}
              {pinsOnly[version] && (
                <div className="small muted">and {counted(pinsOnly[version], 'PIN')}</div>
              )}
              {servicesOnly?.[version] && (
                <div className="small muted">and a service on {counted(servicesOnly[version], 'card')}</div>
              )}
            </td>
            <td>{systemId || 'None'}</td>
            {rows.map(({ role }) => (
              <td key={role} className="mono">
                {checks[role] ?? 'None'}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Keys(): ReactNode {
  const [view, reload] = useAnswer('keys.view');
  const [open, setOpen] = useState<'version' | 'export' | 'import' | 'backup' | 'give'>();
  if (!view) return null;
  const rows = keyRows(view);
  const missing = rows.filter(({ stored }) => !stored);
  const givable = rows.filter(({ role, stored }) => stored && isProviderRole(role));
  const close = (): void => {
    setOpen(undefined);
    reload();
  };
  const actions = (
    <div className="row">
      <Button small disabled={open === 'version'} onClick={() => setOpen('version')}>
        New key version
      </Button>
      <Button small onClick={() => setOpen('export')}>
        Export, sealed
      </Button>
      <Button small onClick={() => setOpen('import')}>
        Import
      </Button>
    </div>
  );
  return (
    <div className="stack">
      <Panel title="Master keys" actions={actions}>
        <p className="muted">
          Keys are shown only by their check values. Older versions stay, so that the cards made with them can
          still be used. The desk offers to update an older card’s keys whenever it is presented: give
          terminals the new version first.
          {view.inUse.unfinished > 0 &&
            ` Not counted: ${counted(view.inUse.unfinished, 'half-written card')}.`}
          {view.transportCheck && ` The supplier’s transport key is ${view.transportCheck}.`}
        </p>
        <Versions view={view} />
        {view.versions.map(
          ({ version, problem }) =>
            problem &&
            !view.tokens.some((token) => token.problem === problem) && (
              <Notice key={version} tone="bad" title={`Version ${version}: ${problem}`} />
            ),
        )}
      </Panel>
      {(open === 'version' || missing.length > 0) && (
        <Panel
          title={open === 'version' ? 'New key version' : 'Keys that a scheme is waiting for'}
          actions={
            open === 'version' && (
              <Button kind="link" onClick={close}>
                Not now
              </Button>
            )
          }
        >
          <MakeKeys
            view={view}
            rows={open === 'version' ? rows : missing}
            onChange={reload}
            onStored={() => (setOpen('backup'), reload())}
          />
        </Panel>
      )}
      <Tokens view={view} onChange={reload} />
      {givable.length > 0 && (
        <Panel
          title="Keys for providers"
          actions={
            <Button small onClick={() => setOpen('give')}>
              Give a provider a key
            </Button>
          }
        >
          <p className="muted">
            A terminal gets one master key, never the vault. One that only asks whether a card is ours needs
            the check key. The integrator sheet, under Scheme, says how to use it.
          </p>
        </Panel>
      )}
      {open === 'give' && <GiveKey view={view} rows={givable} onClose={close} />}
      <Panel title="Recovery code">
        <RecoveryCode />
      </Panel>
      {open === 'backup' && <BackupDialog title="Back up the new keys" onClose={close} />}
      {open === 'export' && <ExportKeys onClose={close} />}
      {open === 'import' && <ImportKeys view={view} onClose={close} />}
    </div>
  );
}
