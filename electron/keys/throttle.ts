import * as z from 'zod';
import { Failure } from '../../shared/errors';
import { counted } from '../../shared/words';
import { readJson, writeWhole } from '../storage/text-file';

const FREE_TRIES = 3;
const FIRST_WAIT_S = 5;
const LONGEST_WAIT_S = 15 * 60;
const MAX_REMEMBERED = 200;

const triesSchema = z.array(z.object({ who: z.string(), failures: z.int(), lastAt: z.number() }));
type Tries = z.infer<typeof triesSchema>;

function readTries(path: string): Tries {
  try {
    return triesSchema.parse(readJson(path));
  } catch {
    return [];
  }
}

/**
 * Slows wrong tries, doubling the wait each time. The count is in a file, so restarting or using the command
 * line does not reset it, and a try is counted before it is made, so killing the program does not dodge it.
 */
export async function throttled<T>(
  path: string,
  who: string,
  now: Date,
  attempt: (wrongTries: number) => Promise<T | undefined>,
): Promise<T | undefined> {
  const othersThan = (tries: Tries): Tries =>
    tries
      .filter((entry) => entry.who !== who)
      .sort((a, b) => a.failures - b.failures)
      .slice(-MAX_REMEMBERED);
  const tries = readTries(path);
  const { failures = 0, lastAt = 0 } = tries.find((entry) => entry.who === who) ?? {};
  const wait =
    failures < FREE_TRIES ? 0 : Math.min(LONGEST_WAIT_S, FIRST_WAIT_S * 2 ** (failures - FREE_TRIES));
  const left = Math.ceil(wait - (now.getTime() - lastAt) / 1000);
  // More left than the whole wait means that the clock has been put back.
  if (left > 0 && left <= wait) {
    throw new Failure(
      'sign-in',
      `There have been too many wrong tries. Wait ${left < 90 ? counted(left, 'second') : counted(Math.ceil(left / 60), 'minute')}.`,
    );
  }
  writeWhole(
    path,
    JSON.stringify([...othersThan(tries), { who, failures: failures + 1, lastAt: now.getTime() }]),
  );
  const result = await attempt(failures);
  if (result) writeWhole(path, JSON.stringify(othersThan(readTries(path))));
  return result;
}
