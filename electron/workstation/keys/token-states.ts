import type { Failure } from '../../../shared/errors';
import type { TokenView } from '../../../shared/ipc/keys/types';
import { unlessTokenFails } from '../../keys/token/failures';
import { Tokens } from '../../keys/token/tokens';
import type { Vault } from '../../keys/vault';
import { tokenKeysOf, tokensHolding } from '../../keys/vault-contents';

function failureOf(work: () => void): Failure | undefined {
  return unlessTokenFails(
    () => void work(),
    (failure) => failure,
  );
}

/** Asks each token, and has it encipher with every key that it should hold. `problems` is by key version. */
export function tokenStates(vault: Vault): {
  tokens: TokenView[];
  problems: Map<number, string | undefined>;
} {
  const known = new Tokens(vault);
  const tokens = known.labels.map((label): TokenView => {
    const [failure, module] = [failureOf(() => known.open(label)), known.connectionTo(label)?.module];
    if (!failure) return { label, module, state: 'ready' };
    const state = !module ? 'not-connected' : failure.code === 'token-pin' ? 'pin-needed' : 'away';
    return { label, module, state, problem: failure.message };
  });
  const problems = vault.contents.keySets.map((set) => {
    const holders = tokensHolding({ keySets: [set] });
    const problem =
      tokens.find(({ label, problem }) => problem && holders.includes(label))?.problem ??
      failureOf(() => tokenKeysOf({ keySets: [set] }).forEach((key) => known.prove(key)))?.message;
    return [set.version, problem] as const;
  });
  return { tokens, problems: new Map(problems) };
}

/** What stops new cards until an administrator acts. No token is asked, so none can hold up a sign-in. */
export function tokenNotices(vault: Vault): string[] {
  const tokens = new Tokens(vault);
  return tokensHolding({ keySets: vault.contents.keySets.slice(0, 1) }).flatMap(
    (label) => tokens.knownProblem(label)?.message ?? [],
  );
}
