import { dateInWords, localDate } from '../../../shared/dates';
import { Failure } from '../../../shared/errors';
import type { Register } from '../../register/register';

const DAY_MS = 24 * 60 * 60_000;
/** A desk may stand unused from one year's intake to the next, but time does not run backwards. */
const [MOST_DAYS_AHEAD, MOST_DAYS_BEHIND] = [400, 1];

export function isLikelyDate(now: Date, last: Date): boolean {
  const days = (now.getTime() - last.getTime()) / DAY_MS;
  return days <= MOST_DAYS_AHEAD && days >= -MOST_DAYS_BEHIND;
}

/** Expiry dates, retention and the audit log all come from this computer's clock. */
export function requireLikelyDate(now: Date, last: Date | undefined): void {
  if (!last || isLikelyDate(now, last)) return;
  const [today, then] = [now, last].map((moment) => dateInWords(localDate(moment)));
  throw new Failure(
    'clock',
    `This computer says that today is ${today}, but the register was last used on ${then}. Cards would get the wrong expiry date if the clock is wrong.`,
  );
}

export async function lastUsed(register: Register): Promise<Date | undefined> {
  const [entry] = await register.audit.list({}, 1);
  return entry && new Date(entry.at);
}
