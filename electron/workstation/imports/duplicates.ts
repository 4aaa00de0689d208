import { addMonths, type IsoDate } from '../../../shared/dates';
import { fullName, type Cardholder } from '../../../shared/holder/cardholder';
import { identityKey, likenessKeys, ownNumbers } from '../../../shared/holder/likeness';
import { placeInWords } from '../../../shared/ipc/imports/types';
import { isUnique, type Scheme } from '../../../shared/scheme/scheme';
import { capitalised } from '../../../shared/words';
import type { Register } from '../../register/register';
import { everyoneWaiting } from '../../register/waiting';
import { inTurns, type Watcher } from './in-turns';
import { KeyIndex } from './key-index';
import type { StagedRow, Staging } from './staging';

/** Someone whose card ends within this many months is due a new one. */
const RENEWAL_MONTHS = 3;
/** With room to spare. */
const MOST_LIKENESS_KEYS = 5;

/** The sheet is named only if it is another. */
function whereIs({ row, table }: StagedRow, from: StagedRow): string {
  return placeInWords({ row, sheet: table.sheet === from.table.sheet ? undefined : table.sheet });
}

function markRepeats(rows: StagedRow[], scheme: Scheme, watch?: Watcher): Promise<void> {
  const wholeOf = (holder: Cardholder): string =>
    `${identityKey(holder)} ${holder.houseNumber} ${holder.cardNumber}`;
  const numbersOf = (holder: Cardholder): string[] => [
    holder.cardNumber ?? '',
    ...ownNumbers(scheme, holder).map(({ key }) => key),
  ];
  const mostNumbers = 1 + scheme.services.flatMap(({ items }) => items.filter(isUnique)).length;
  const same = new KeyIndex(rows, ({ holder }) => [wholeOf(holder!)], 1);
  const alike = new KeyIndex(rows, ({ holder }) => likenessKeys(holder!), MOST_LIKENESS_KEYS);
  const numbers = new KeyIndex(rows, ({ holder }) => numbersOf(holder!), mostNumbers);
  const mark = (staged: StagedRow, place: number): void => {
    const holder = staged.holder!;
    const [whole, keys] = [wholeOf(holder), likenessKeys(holder)];
    const [twin, like, rival] = [
      same.get(whole),
      keys.map((key) => alike.get(key)).find(Boolean),
      numbers.get(holder.cardNumber ?? ''),
    ];
    if (twin)
      return void Object.assign(staged, {
        kind: 'known',
        note: `The same person as ${whereIs(twin, staged)}`,
      });
    if (rival)
      return void Object.assign(staged, {
        kind: 'problem',
        problems: [
          {
            at: numberColumn(staged),
            message: `${capitalised(whereIs(rival, staged))} has this card number too`,
          },
        ],
      });
    if (like)
      Object.assign(staged, {
        kind: 'duplicate',
        note: `Like ${fullName(like.holder!)}, in ${whereIs(like, staged)}`,
      });
    for (const { key, what } of ownNumbers(scheme, holder)) {
      const sharer = numbers.get(key);
      if (sharer && !like)
        Object.assign(staged, { kind: 'duplicate', note: `${what} is also in ${whereIs(sharer, staged)}` });
      numbers.set(key, place);
    }
    same.set(whole, place);
    for (const key of keys) alike.set(key, place);
    if (holder.cardNumber) numbers.set(holder.cardNumber, place);
  };
  return inTurns(rows, mark, (fraction) => watch?.('matching', fraction));
}

function numberColumn({ cells, holder }: StagedRow): number {
  return cells.findIndex((cell) => cell.replace(/\D/g, '') === holder!.cardNumber);
}

async function markKnown(
  rows: StagedRow[],
  scheme: Scheme,
  register: Register,
  today: IsoDate,
): Promise<void> {
  const [same, alike] = [new Map<string, { note: string; holderId?: string }>(), new Map<string, string>()];
  const meet = (details: Cardholder, where: string, holderId?: string): void => {
    // Once someone is known to have a card in hand, another record of theirs does not make them due.
    if (same.get(identityKey(details))?.holderId || !same.has(identityKey(details))) {
      same.set(identityKey(details), {
        note: holderId ? 'Their card is running out' : `Already ${where}`,
        holderId,
      });
    }
    for (const key of likenessKeys(details)) alike.set(key, `Like ${fullName(details)}, ${where}`);
    for (const { key, what } of ownNumbers(scheme, details))
      alike.set(key, `${what} is also ${fullName(details)}’s, ${where}`);
  };
  const dueBy = addMonths(today, RENEWAL_MONTHS);
  for await (const { id, details, card } of register.holders.possibleMatches(
    rows.map(({ holder }) => holder!),
    scheme,
  )) {
    meet(details, 'in the register', card?.status === 'issued' && card.expiry <= dueBy ? id : undefined);
  }
  for await (const { details, isUnfixed } of everyoneWaiting(register.db))
    if (!isUnfixed) meet(details, 'waiting in a batch');

  const used = await register.cards.usedAmong(rows.flatMap(({ holder }) => holder!.cardNumber ?? []));
  await inTurns(same.size || used.size ? rows : [], (staged) => {
    const holder = staged.holder!;
    const [known, note] = [
      same.get(identityKey(holder)),
      [...likenessKeys(holder), ...ownNumbers(scheme, holder).map(({ key }) => key)]
        .map((key) => alike.get(key))
        .find(Boolean),
    ];
    if (known) Object.assign(staged, known, { kind: known.holderId ? 'renewal' : 'known' });
    else if (note) Object.assign(staged, { kind: 'duplicate', note });
    if (staged.kind !== 'known' && used.has(holder.cardNumber ?? '')) {
      Object.assign(staged, {
        kind: 'problem',
        problems: [
          {
            at: numberColumn(staged),
            message: 'This card number has been used: leave it blank for the next free one',
          },
        ],
      });
    }
  });
}

/** Sorts the sound rows into new people, likely duplicates, renewals and those who need nothing. */
export async function markDuplicates(
  { rows: all, scheme }: Pick<Staging, 'rows' | 'scheme'>,
  register: Register | undefined,
  today: IsoDate,
  watch?: Watcher,
): Promise<void> {
  await markRepeats(
    all.filter(({ kind }) => kind === 'good'),
    scheme,
    watch,
  );
  if (register)
    await markKnown(
      all.filter(({ kind }) => kind === 'good' || kind === 'duplicate'),
      scheme,
      register,
      today,
    );
}
