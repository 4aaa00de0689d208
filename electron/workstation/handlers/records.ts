import { addMonths } from '../../../shared/dates';
import type { HandlersOf } from '../../../shared/ipc/contract';
import { SEARCH_RESULTS, type AuditEntry, type HolderRecord, AUDIT_PAGE } from '../../../shared/ipc/records';
import { writeWhole } from '../../storage/text-file';
import { exporting, type Context } from '../context';
import { auditCsv, hotlistCsv } from '../csv';
import { today, viewOf, type Desk } from '../desk';
import { wipeCard } from '../wipe';

const LISTED = 50;
const MAX_HISTORY = 10_000;
const FIGURES_MONTHS = 1;
const EXPIRING_MONTHS = 2;

async function recordOf({ register }: Desk, id: string): Promise<HolderRecord> {
  const holder = await register.holders.byId(id);
  return {
    ...holder,
    cards: (await register.cards.ofHolder(id)).map(viewOf),
    history: await register.audit.list({ holderId: id }, MAX_HISTORY),
  };
}

/** All that is held on a person, bar the sealed PIN key, which says nothing of them. */
async function subjectAccessFile(desk: Desk, id: string): Promise<string> {
  const { details, photo, history } = await recordOf(desk, id);
  const cards = (await desk.register.cards.ofHolder(id)).map((card) => ({
    ...viewOf(card),
    scheme: `${card.scheme.name}, version ${card.scheme.version}`,
    hasPin: Boolean(card.sealedPinKeys),
    image: card.image,
  }));
  return JSON.stringify({ exportedAt: desk.now().toISOString(), details, cards, history, photo }, null, 2);
}

export function recordHandlers(context: Context): HandlersOf<'holders' | 'cards' | 'audit' | 'retention'> {
  const { session, station } = context;
  const register = (): Desk['register'] => session.desk.register;
  /** The card on the reader may be one that has just changed. */
  const thenLookAgain = async (change: Promise<void>): Promise<void> => {
    await change;
    await station.refresh();
  };
  return {
    'holders.search': (text) => register().holders.search(text, SEARCH_RESULTS),
    'holders.open': (id) => recordOf(session.desk, id),
    'holders.setPhoto': ({ holder, photo }) =>
      register().holders.setPhoto(holder, photo, session.desk.actor()),
    'holders.export': (id) =>
      exporting(
        context,
        'cardholder-record.json',
        { detail: 'a person’s record', holderId: id },
        async (path) => writeWhole(path, await subjectAccessFile(session.desk, id)),
      ),
    'holders.erase': (id) => thenLookAgain(register().holders.erase(id, session.desk.actor())),

    'cards.latest': async (status) => (await register().cards.latest(status, LISTED)).map(viewOf),
    'cards.cancel': ({ id, reason }) =>
      thenLookAgain(register().cards.cancel(id, reason, session.desk.actor())),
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

    'audit.list': ({ filter, before }) => register().audit.list(filter, AUDIT_PAGE, before),
    'audit.verify': () => register().audit.verify(),
    'audit.export': (filter) =>
      exporting(context, 'audit-log.csv', { detail: 'audit log' }, async (path) => {
        const entries: AuditEntry[] = [];
        for await (const entry of register().audit.all(filter)) entries.push(entry);
        writeWhole(path, auditCsv(entries));
      }),

    'retention.view': () => register().holders.retention(today(session.desk)),
    'retention.set': (months) => register().holders.setRetention(months || undefined, session.desk.actor()),
    'retention.eraseDue': () =>
      thenLookAgain(register().holders.eraseDue(today(session.desk), session.desk.actor())),
  };
}
