import type { HandlersOf } from '../../../shared/ipc/channel';
import type { ReplyOf } from '../../../shared/ipc/contract';
import type { SYSTEM_CHANNELS } from '../../../shared/ipc/systems/channels';
import type { FeedResult } from '../../../shared/ipc/systems/types';
import { atOnce, noteWritten, readNote } from '../../register/transaction';
import { exporting } from '../audit/exporting';
import type { Parts } from '../parts';
import { writeFeed } from './changes-feed';
import { exportToFile } from './export-file';
import { matchList } from './match-list';

const LAST_EXPORTS = 'changes feed';

export function systemHandlers(parts: Parts): HandlersOf<typeof SYSTEM_CHANNELS> {
  const { session, chosenReader, longWork } = parts;
  const last = async (): Promise<ReplyOf<'feed.last'>> =>
    JSON.parse((await readNote(session.issuer.register.db, LAST_EXPORTS)) ?? '{}') as ReplyOf<'feed.last'>;
  return {
    'feed.last': last,
    'feed.export': async (request) => {
      const [{ issuer }, { format }] = [session, request];
      let result: FeedResult | undefined;
      const name = format === 'koha' ? 'koha-patrons.csv' : `changes.${format}`;
      const path = await exporting(parts, name, { detail: 'changes' }, (to) =>
        longWork.run('Exporting changes', async (report) => {
          result = await exportToFile(to, (append) => writeFeed(issuer, request, append, report));
        }),
      );
      if (!path || !result) return undefined;
      const exports = {
        ...(await last()),
        [format]: { ...request, since: result.cursor, at: issuer.now().toISOString() },
      };
      await atOnce(issuer.register.db, [
        noteWritten(issuer.register.db, LAST_EXPORTS, JSON.stringify(exports)),
      ]);
      return { ...result, path };
    },

    'lists.match': ({ name, bytes }) => matchList(session.issuer, bytes, name),
    'lists.apply': ({ name, reason, people }) =>
      chosenReader.refreshAfter(
        session.issuer.register.closures.close(people, reason, session.issuer.actor(), name || 'A list'),
      ),
    'lists.applied': () => session.issuer.register.closures.lists(),
    'lists.undo': (id) =>
      chosenReader.refreshAfter(session.issuer.register.closures.undoList(id, session.issuer.actor())),
  };
}
