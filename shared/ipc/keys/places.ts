// The same words for the window and the command line.
import { listed } from '../../words';
import type { KeyRole, KeysView, KeyVersion } from './types';

/** Where a version's card key is, and then any of its masters that are somewhere else. */
export function placesOf(
  { checks, inToken = {} }: KeyVersion,
  nameOf = (role: KeyRole): string => role,
): string[] {
  const roles = Object.keys(checks) as KeyRole[];
  const words = (label?: string): string => (label === undefined ? 'the vault' : `the token “${label}”`);
  const others = new Set(roles.map((role) => inToken[role]).filter((label) => label !== inToken.card));
  return [
    `In ${words(inToken.card)}`,
    ...[...others].map(
      (label) => `${listed(roles.filter((role) => inToken[role] === label).map(nameOf))} in ${words(label)}`,
    ),
  ];
}

/** Those with a master in the vault. */
export function movableVersions({ versions }: KeysView): KeyVersion[] {
  return versions.filter(({ checks, inToken = {} }) =>
    Object.keys(checks).some((role) => !(role in inToken)),
  );
}

export const BEFORE_MOVING = [
  'The vault gives these keys up, and the token never lets them out. Cards stay as they are. A key that other versions share moves for them too.',
  'If the token is lost, so are the keys, unless you have its own backup or a sealed export made before the move. Earlier backups and exports, and other desks, still hold them: lock one away, and destroy the rest.',
];

export const GENERATED_IN_TOKEN =
  'A key that a token generates has no copy anywhere. If the token is lost, its cards can never be changed or checked, so first make sure that the token’s own tools can back such a key up.';

export function notInBackups(tokens: string[]): string {
  return `The file does not hold the keys in ${tokens.length > 1 ? 'the tokens' : 'the token'} ${listed(tokens.map((label) => `“${label}”`))}, nor any token’s PIN. Back a token up with its own tools.`;
}
