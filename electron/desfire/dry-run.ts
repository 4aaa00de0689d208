import type { CardLink, ScriptLine } from '../reader/card-link';

/**
 * Does `work` with no card. It is given the real `replies` first, and then the ones that it hopes for, until it needs
 * one that only the card can give. The commands that it sent after the real replies are the script.
 */
export async function dryRun(
  replies: Uint8Array[],
  work: (link: CardLink) => Promise<unknown>,
): Promise<ScriptLine[]> {
  const script: ScriptLine[] = [];
  let [at, hasEnded] = [0, false];
  await work({
    atr: '',
    async exchange(apdu, hoped) {
      if (at < replies.length) return replies[at++]!;
      const reply = hasEnded ? undefined : hoped?.();
      if (!hasEnded) script.push({ apdu, reply });
      if (reply) return reply;
      hasEnded = true;
      throw new Error('The dry run has ended');
    },
    reset: async () => undefined,
    close: async () => undefined,
    // Whatever ends it, the real run meets the same in its turn.
  }).catch(() => undefined);
  return script;
}
