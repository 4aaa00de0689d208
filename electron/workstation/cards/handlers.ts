import { addMonths } from '../../../shared/dates';
import type { CARD_CHANNELS } from '../../../shared/ipc/cards/channels';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { Register } from '../../register/register';
import { writeWhole } from '../../storage/text-file';
import { today } from '../accounts/issuer';
import { exporting } from '../audit/exporting';
import { othersOnCard } from '../issuing/read-others';
import type { Parts } from '../parts';
import { viewOf } from './card-view';
import { hotlistCsv } from './hotlist-csv';
import { wipeCard } from './wipe';

const LISTED = 50;
const FIGURES_MONTHS = 1;
const EXPIRING_MONTHS = 2;

export function cardHandlers(parts: Parts): HandlersOf<typeof CARD_CHANNELS> {
  const { session, chosenReader } = parts;
  const register = (): Register => session.issuer.register;
  return {
    'cards.latest': async (status) => (await register().cards.latest(status, LISTED)).map(viewOf),
    'cards.cancel': ({ id, reason }) =>
      chosenReader.refreshAfter(register().cards.cancel(id, reason, session.issuer.actor())),
    'cards.others': (id) =>
      chosenReader.operate('Reading a card', (link) => othersOnCard(session.issuer, link, id)),
    'cards.wipe': (id) => chosenReader.operate('Wiping a card', (link) => wipeCard(session.issuer, link, id)),
    'cards.hotlist': () => register().cards.hotlist(4 * LISTED),
    'cards.exportHotlist': () =>
      exporting(parts, 'hotlist.csv', { detail: 'hotlist' }, async (path) =>
        writeWhole(path, hotlistCsv(await register().cards.hotlist())),
      ),
    'cards.figures': async () => {
      const date = today(session.issuer);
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
