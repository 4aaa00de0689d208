import { addMonths, type IsoDate } from '../../../shared/dates';
import { fullName, type Cardholder } from '../../../shared/holder/cardholder';
import { identityKey, likenessKeys, ownNumbers } from '../../../shared/holder/likeness';
import type { Scheme } from '../../../shared/scheme/scheme';
import type { Register } from '../../register/register';
import { everyoneWaiting } from '../../register/waiting';
import { inTurns, type Watcher } from './in-turns';
import type { StagedRow, Staging } from './staging';

/** Someone whose card ends within this many months is due a new one. */
const RENEWAL_MONTHS = 3;

function markRepeats(rows: StagedRow[], scheme: Scheme, watch?: Watcher): Promise<void> {
  const [same, alike, numbers] = [
    new Map<string, StagedRow>(),
    new Map<string, StagedRow>(),
    new Map<string, StagedRow>(),
  ];
  const mark = (staged: StagedRow): void => {
    const holder = staged.holder!;
    const [whole, keys] = [
      `${identityKey(holder)} ${holder.houseNumber} ${holder.cardNumber}`,
      likenessKeys(holder),
    ];
    const [twin, like, rival] = [
      same.get(whole),
      keys.map((key) => alike.get(key)).find(Boolean),
      numbers.get(holder.cardNumber ?? ''),
    ];
    if (twin)
      return void Object.assign(staged, { kind: 'known', note: `The same person as row ${twin.row}` });
    if (rival)
      return void Object.assign(staged, {
        kind: 'problem',
        problems: [{ at: numberColumn(staged), message: `Row ${rival.row} has this card number too` }],
      });
    if (like)
      Object.assign(staged, {
        kind: 'duplicate',
        note: `Like ${fullName(like.holder!)}, in row ${like.row}`,
      });
    for (const { key, what } of ownNumbers(scheme, holder)) {
      const sharer = numbers.get(key);
      if (sharer && !like)
        Object.assign(staged, { kind: 'duplicate', note: `${what} is also in row ${sharer.row}` });
      numbers.set(key, staged);
    }
    same.set(whole, staged);
    for (const key of keys) alike.set(key, staged);
    if (holder.cardNumber) numbers.set(holder.cardNumber, staged);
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
  for await (const { details } of everyoneWaiting(register.db)) meet(details, 'waiting in a batch');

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
  { rows: all, scheme }: Staging,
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
