import { uptime } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { Failure } from '../../shared/errors';
import { counted } from '../../shared/words';
import { readJson, writeWhole } from '../storage/text-file';

const FREE_TRIES = 3;
const FIRST_WAIT_S = 5;
const LONGEST_WAIT_S = 15 * 60;
const MAX_REMEMBERED = 200;
/** A try that has not ended by then was cut short, and stays counted as wrong. */
const LONGEST_TRY_S = 20;
const TURN_MS = 50;

const triesSchema = z.array(
  z.object({
    who: z.string(),
    failures: z.int(),
    lastAt: z.number(),
    /** Seconds since the computer started, which setting the clock does not change. */
    lastUptime: z.number().optional(),
    /** How many of the failures are tries whose outcome is not known yet. */
    undecided: z.int().optional(),
  }),
);
type Tries = z.infer<typeof triesSchema>[number];

export interface Clocks {
  now(): Date;
  uptime?(): number;
}

function readTries(path: string): Tries[] {
  try {
    return triesSchema.parse(readJson(path));
  } catch {
    return [];
  }
}

function triesOf(path: string, who: string): Tries {
  return readTries(path).find((entry) => entry.who === who) ?? { who, failures: 0, lastAt: 0 };
}

function save(path: string, tries: Tries): void {
  const others = readTries(path)
    .filter(({ who }) => who !== tries.who)
    .sort((a, b) => a.failures - b.failures)
    .slice(-MAX_REMEMBERED);
  writeWhole(path, JSON.stringify(tries.failures ? [...others, tries] : others));
}

/** By the computer's uptime. After a restart, all of it has passed since the try. */
function secondsSince({ lastAt, lastUptime }: Tries, now: Date, up: number): number {
  const byClock = (now.getTime() - lastAt) / 1000;
  // An earlier release kept only the time, and a clock that has been put back must not lock anyone out for years.
  if (lastUptime === undefined) return byClock < 0 ? Infinity : byClock;
  return up < lastUptime ? up : up - lastUptime;
}

/**
 * Slows wrong tries, doubling the wait each time. The count is in a file, so restarting or using the command
 * line does not reset it, and a try is counted before it is made, so killing the program does not dodge it.
 */
export async function throttled<T>(
  path: string,
  who: string,
  clocks: Clocks,
  attempt: (wrongTries: number) => Promise<T | undefined>,
): Promise<T | undefined> {
  const up = clocks.uptime ?? uptime;
  let tries = triesOf(path, who);
  const since = (): number => secondsSince(tries, clocks.now(), up());
  // Tries that are still being checked may all be right, so wait to see.
  while (tries.failures >= FREE_TRIES && tries.undecided && since() < LONGEST_TRY_S) {
    await sleep(TURN_MS);
    tries = triesOf(path, who);
  }
  const { failures } = tries;
  const undecided = since() < LONGEST_TRY_S ? (tries.undecided ?? 0) : 0;
  const wait =
    failures < FREE_TRIES ? 0 : Math.min(LONGEST_WAIT_S, FIRST_WAIT_S * 2 ** (failures - FREE_TRIES));
  const left = Math.ceil(wait - since());
  if (left > 0) {
    throw new Failure(
      'sign-in',
      `There have been too many wrong tries. Wait ${left < 90 ? counted(left, 'second') : counted(Math.ceil(left / 60), 'minute')}.`,
    );
  }
  save(path, {
    who,
    failures: failures + 1,
    undecided: undecided + 1,
    lastAt: clocks.now().getTime(),
    lastUptime: up(),
  });
  let wasWrong = false;
  try {
    const result = await attempt(failures - undecided);
    wasWrong = !result;
    if (result) save(path, { who, failures: 0, lastAt: 0 });
    return result;
  } finally {
    // A vault that is damaged says nothing of the passphrase, and must not lock anyone out.
    const after = triesOf(path, who);
    if (after.undecided)
      save(path, { ...after, undecided: after.undecided - 1, failures: after.failures - (wasWrong ? 0 : 1) });
  }
}
