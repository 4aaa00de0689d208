import type { HandlersOf } from '../../../shared/ipc/channel';
import type { COMMAND_CHANNELS } from '../../../shared/ipc/commands/channels';
import { notInBackups } from '../../../shared/ipc/keys/places';
import { writeHotlist } from '../cards/hotlist-file';
import { verifyCard } from '../checking/verify';
import { classicKeysFor } from '../classic/keys-for';
import { backUp, backupView } from '../data/backup';
import { inspectAnyCard, inspectWithPin } from '../inspect/inspect';
import { keysView } from '../keys/keys-view';
import { schemeById } from '../schemes/published';
import { writeFeed } from '../systems/changes-feed';
import { cardCommands } from './card-commands';
import { liveIssuerOf, schemeForCards, type Errand } from './errand';
import { importCommand } from './import-command';
import { updateCommand } from './update-command';

export function commandHandlers(errand: Errand): HandlersOf<typeof COMMAND_CHANNELS> {
  const { host, issuer } = errand;
  const logExport = (detail: string): Promise<void> =>
    issuer().register.audit.record(issuer().actor(), { action: 'exported', detail });
  return {
    ...cardCommands(errand),
    'command.scheme': (id) => schemeById(issuer(), id),
    'command.update': ({ holder }) => updateCommand(issuer(), holder, (line) => host.emit('warning', line)),
    'command.import': async ({ scheme, ...request }) =>
      importCommand(
        issuer(),
        request.dryRun && typeof scheme !== 'string' ? scheme : await schemeForCards(errand, scheme),
        request,
      ),
    'command.verify': () => errand.withCard('verify', (link) => verifyCard(issuer(), link)),
    'command.inspect': ({ pin }) =>
      errand.withCard('inspect', (link) =>
        pin === undefined
          ? inspectAnyCard(link, classicKeysFor(host, issuer()))
          : inspectWithPin(link, issuer().keyring, pin),
      ),
    'command.changes': (request) =>
      errand.output(async (append) => {
        const result = await writeFeed(issuer(), request, append);
        // A script that asks every minute must not fill the log with nothing.
        if (result.count) await logExport('changes');
        return result;
      }),
    'command.hotlist': async (format) => {
      await logExport('hotlist');
      return errand.output((append) => writeHotlist(issuer().register, format, append));
    },
    'command.verifyAudit': () => issuer().register.audit.verify(),
    'command.keys': () => keysView(liveIssuerOf(errand)),
    'command.backup': async ({ passphrase }) => {
      const live = liveIssuerOf(errand);
      await errand.saveFile((path) => backUp(host, live, path, passphrase));
      const { tokens } = backupView(live.vault.contents, live.now());
      if (tokens) host.emit('warning', notInBackups(tokens));
    },
  };
}
