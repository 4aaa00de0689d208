import type { BirpcReturn } from 'birpc';
import type * as z from 'zod';
import { LIMITS } from '../limits';
import { DESK_ANSWERS, LineCut, type DeskCalls, type DeskNews } from '../protocol';

export type FarDesk = DeskCalls & DeskNews;

const NEWS = ['release', 'emit', 'session', 'ticket', 'chose'] as const;
const CARD_CALLS = ['tap', 'run', 'reset', 'upload'];

/** A desk's calls, with each answer checked. `breakOff` ends a line whose desk is not keeping to the contract. */
export function checkedDesk(
  peer: BirpcReturn<FarDesk, object> | undefined,
  breakOff: (why: string) => void,
): FarDesk {
  const calls = Object.entries<z.ZodType>(DESK_ANSWERS).map(([name, schema]) => [
    name,
    async (...args: unknown[]) => {
      if (!peer) throw new LineCut();
      const timer = CARD_CALLS.includes(name)
        ? setTimeout(breakOff, LIMITS.cardMs, 'stopped answering')
        : undefined;
      const answer = schema.safeParse(
        await peer.$callRaw({ method: name, args }).finally(() => clearTimeout(timer)),
      );
      if (answer.success) return answer.data;
      breakOff('gave an answer that is not in the contract');
      throw new LineCut();
    },
  ]);
  const news = NEWS.map((name) => [
    name,
    (...args: unknown[]) => void peer?.$callRaw({ method: name, args, event: true }),
  ]);
  return Object.fromEntries([...calls, ...news]) as FarDesk;
}
