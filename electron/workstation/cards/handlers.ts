import { addMonths } from '../../../shared/dates';
import type { CARD_CHANNELS } from '../../../shared/ipc/cards/channels';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { Register } from '../../register/register';
import { writeWhole } from '../../storage/text-file';
import { today } from '../accounts/issuer';
import { exporting } from '../audit/exporting';
import type { Context } from '../parts';
import { viewOf } from './card-view';
import { hotlistCsv } from './hotlist-csv';
import { wipeCard } from './wipe';

const LISTED = 50;
const FIGURES_MONTHS = 1;
const EXPIRING_MONTHS = 2;

export function cardHandlers(context: Context): HandlersOf<typeof CARD_CHANNELS> {
  const { session, station } = context;
  const register = (): Register => session.desk.register;
  return {
    'cards.latest': async (status) => (await register().cards.latest(status, LISTED)).map(viewOf),
    'cards.cancel': ({ id, reason }) =>
      station.refreshAfter(register().cards.cancel(id, reason, session.desk.actor())),
    'cards.wipe': (id) => station.operate('Wiping a card', (link) => wipeCard(session.desk, link, id)),
    'cards.hotlist': () => register().cards.hotlist(4 * LISTED),
    'cards.exportHotlist': () =>
      exporting(context, 'hotlist.csv', { detail: 'hotlist' }, async (path) =>
        writeWhole(path, hotlistCsv(await register().cards.hotlist())),
      ),
    'cards.figures': async () => {
      const date = today(session.desk);
      const { count, soonest } = await register().cards.expiring(
        date,
        addMonths(date, EXPIRING_MONTHS),
        LISTED,
      );
      return {
        days: await register().audit.tally(addMonths(date, -FIGURES_MONTHS)),
        expiringCount: count,
        expiring: soonest.map(viewOf),
      };
    },
  };
}
