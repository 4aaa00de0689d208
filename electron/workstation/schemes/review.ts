import { asFailure, Failure } from '../../../shared/errors';
import type { Reach, Review } from '../../../shared/ipc/schemes/types';
import { changesBetween } from '../../../shared/scheme/changes';
import { pinsLifted } from '../../../shared/scheme/pins-lifted';
import { placeOf } from '../../../shared/scheme/places';
import type { Scheme } from '../../../shared/scheme/scheme';
import { inspectPreview, unfinishedIn } from '../../../shared/scheme/unfinished';
import { counted } from '../../../shared/words';
import type { Issuer } from '../accounts/issuer';

const nobody = (): Reach => ({ cards: 0, waiting: 0 });

export async function review(issuer: Issuer, draft: Scheme, inUse: Scheme | undefined): Promise<Review> {
  const isOutOfNumbers = await issuer.register.cards.peekNumber(draft.numbers).then(
    () => false,
    (error) => asFailure(error).code === 'number-used' || Promise.reject(error),
  );
  if (!inUse) return { changes: [], touched: nobody(), isOutOfNumbers };
  const { schemes } = issuer.register;
  const earlier = (await schemes.published()).map(({ scheme }) => scheme).filter(({ id }) => id === inUse.id);
  const found = [...pinsLifted([inUse, ...earlier], draft), ...changesBetween(inUse, draft)].map(
    (change) => ({
      ...change,
      reach: nobody(),
    }),
  );
  const [all, touched] = [nobody(), nobody()];
  for await (const { among, holder, scheme } of schemes.holdings(inUse.id)) {
    const reaching = found.filter(({ touches }) => touches?.(holder, scheme));
    for (const { reach } of reaching) reach[among]++;
    all[among]++;
    if (reaching.length) touched[among]++;
  }
  const isAnother = inUse.id !== draft.id;
  const stays = `Cards that have been issued stay under ${inUse.name}, even when they are replaced. This applies to new cardholders.`;
  return {
    inUse: { name: inUse.name, version: inUse.version, isAnother, ...all },
    touched,
    isOutOfNumbers,
    changes: found.map(({ where, what, touches, reach, confirm, isAlwaysConfirmed }) => ({
      where,
      what,
      reach: touches && reach,
      confirm:
        isAlwaysConfirmed || reach.cards + reach.waiting > 0
          ? confirm && { ...confirm, ...(isAnother && { consequence: stays }) }
          : undefined,
    })),
  };
}

export function requireFinished(draft: Scheme): void {
  const problems = [
    ...[...unfinishedIn(draft)].map(([field, message]) => ({
      field,
      message: `${placeOf(draft, field)}: ${message}`,
    })),
    ...inspectPreview(draft)
      .filter(({ severity }) => severity === 'error')
      .map(({ rule, message }) => ({ field: rule, message: message.replace(/\.$/, '') })),
  ];
  if (!problems.length) return;
  const all = problems.map(({ message }) => `${message}.`).join(' ');
  throw new Failure(
    'bad-input',
    `It cannot be published until it is corrected under Scheme. ${all}`,
    problems,
  );
}

/** Gives what was confirmed, in words for the audit log. */
export function requireConfirmed({ changes }: Review, keys: string[]): string[] {
  const needed = changes.flatMap(({ confirm, reach = nobody() }) => {
    const waiting = reach.waiting ? `, ${reach.waiting.toLocaleString('en-GB')} waiting` : '';
    return confirm
      ? { field: confirm.key, message: `${confirm.act} (${counted(reach.cards, 'card')}${waiting})` }
      : [];
  });
  const missing = needed.filter(({ field }) => !keys.includes(field));
  if (missing.length) {
    const acts = missing.map(({ message }) => message).join('; ');
    throw new Failure(
      'bad-input',
      `It was not published, since this has not been confirmed: ${acts}.`,
      missing,
    );
  }
  return needed.map(({ message }) => message);
}
