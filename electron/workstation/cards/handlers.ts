import { addMonths } from '../../../shared/dates';
import type { CARD_CHANNELS } from '../../../shared/ipc/cards/channels';
import { EXPIRING_MONTHS, isClosure, type HotlistFormat, type Reason } from '../../../shared/ipc/cards/types';
import type { HandlersOf } from '../../../shared/ipc/channel';
import { latestOnHotlist } from '../../register/hotlist';
import type { Register } from '../../register/register';
import { today, type Issuer } from '../accounts/issuer';
import { exporting } from '../audit/exporting';
import { othersOnCard } from '../issuing/read-others';
import type { Parts } from '../parts';
import { notePrinted } from '../people/record';
import { exportToFile } from '../systems/export-file';
import { viewOf } from './card-view';
import { writeHotlist } from './hotlist-file';
import { wipeCard } from './wipe';

const LISTED = 50;
const FIGURES_MONTHS = 1;
const HOTLIST_FILES: Record<HotlistFormat, string> = {
  numbers: 'hotlist-numbers.txt',
  uids: 'hotlist-uids.txt',
  csv: 'hotlist-terminals.csv',
  spreadsheet: 'hotlist.csv',
};

/** A reason that is the person's closes their record. */
async function cancelCard(issuer: Issuer, id: string, reason: Reason): Promise<void> {
  const { register } = issuer;
  const holderId = isClosure(reason) && (await register.cards.byId(id))?.holderId;
  if (holderId) await register.closures.close([holderId], reason, issuer.actor());
  else await register.cards.cancel(id, reason, issuer.actor());
}

export function cardHandlers(parts: Parts): HandlersOf<typeof CARD_CHANNELS> {
  const { session, chosenReader } = parts;
  const register = (): Register => session.issuer.register;
  return {
    'cards.latest': async (status) => (await register().cards.latest(status, LISTED)).map(viewOf),
    'cards.cancel': ({ id, reason }) => chosenReader.refreshAfter(cancelCard(session.issuer, id, reason)),
    'cards.suspend': (id) =>
      chosenReader.refreshAfter(register().cards.setSuspended(id, true, session.issuer.actor())),
    'cards.reinstate': (id) =>
      chosenReader.refreshAfter(register().cards.setSuspended(id, false, session.issuer.actor())),
    'cards.notePrinted': (id) => notePrinted(session.issuer, id),
    'cards.others': (id) =>
      chosenReader.operate('Reading a card', (link) => othersOnCard(session.issuer, link, id)),
    'cards.wipe': (id) => chosenReader.operate('Wiping a card', (link) => wipeCard(session.issuer, link, id)),
    'cards.hotlist': () => latestOnHotlist(register().db, 4 * LISTED),
    'cards.exportHotlist': (format = 'spreadsheet') =>
      exporting(parts, HOTLIST_FILES[format], { detail: 'hotlist' }, async (path) => {
        await exportToFile(path, (append) => writeHotlist(register(), format, append));
      }),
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
