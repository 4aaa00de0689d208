import { useState, type ReactNode } from 'react';
import { movableVersions } from '../../shared/ipc/keys/places';
import { NO_TOKEN_DRIVER, TOKEN_STATES, type KeysView, type TokenView } from '../../shared/ipc/keys/types';
import { ask, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Panel } from '../components/layout';
import { Badge } from '../components/status';
import { ConnectToken, MoveToToken } from './token-dialogs';

export function Tokens({ view, onChange }: { view: KeysView; onChange(): void }): ReactNode {
  const { tokens, versions, canUseTokens } = view;
  const isBranch = useShell(({ app }) => Boolean(app.branch));
  const [open, setOpen] = useState<'connect' | 'move' | TokenView>();
  const close = (): void => {
    setOpen(undefined);
    onChange();
  };
  const holdsKeys = ({ label }: TokenView): boolean =>
    versions.some(({ inToken = {} }) => Object.values(inToken).includes(label));
  const actions = canUseTokens && (
    <div className="row">
      {tokens.some(({ state }) => state === 'ready') && movableVersions(view).length > 0 && (
        <Button small onClick={() => setOpen('move')}>
          Move a version into a token
        </Button>
      )}
      {tokens.length > 0 && (
        <Button small onClick={onChange}>
          Check again
        </Button>
      )}
      {!isBranch && (
        <Button small onClick={() => setOpen('connect')}>
          Connect a token
        </Button>
      )}
    </div>
  );
  return (
    <Panel title="Tokens (HSM)" actions={actions}>
      <p className="muted">
        {canUseTokens
          ? 'A hardware security module, or other PKCS#11 token, works out each card’s keys without ever letting a master key out. Backups do not copy the keys in it.'
          : NO_TOKEN_DRIVER}
      </p>
      {tokens.length > 0 && (
        <table>
          <thead>
            <tr>
              <th>Token</th>
              <th>State</th>
              <td />
            </tr>
          </thead>
          <tbody>
            {tokens.map((token) => (
              <tr key={token.label}>
                <th scope="row">
                  {token.label}
                  <div className="small muted">{token.module}</div>
                </th>
                <td>
                  <Badge tone={token.problem ? 'bad' : 'good'}>{TOKEN_STATES[token.state]}</Badge>
                  {canUseTokens && <div className="small">{token.problem}</div>}
                </td>
                <td className="table-actions">
                  {canUseTokens && (
                    <Button kind="link" onClick={() => setOpen(token)}>
                      {token.module ? 'Give the PIN again' : 'Connect'}
                    </Button>
                  )}
                  {!holdsKeys(token) && (
                    <Button kind="link" onClick={() => ask('keys.forgetToken', token.label).then(onChange)}>
                      Remove
                    </Button>
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {open === 'move' ? (
        <MoveToToken view={view} onClose={close} />
      ) : (
        open && <ConnectToken token={open === 'connect' ? undefined : open} onClose={close} />
      )}
    </Panel>
  );
}
