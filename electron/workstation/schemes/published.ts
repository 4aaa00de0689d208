import { Failure, fieldFailure } from '../../../shared/errors';
import { toCardText } from '../../../shared/holder/text';
import { BUILT_IN_SCHEMES, builtInScheme } from '../../../shared/scheme/built-in';
import { extendedBy } from '../../../shared/scheme/extend';
import type { Scheme } from '../../../shared/scheme/scheme';
import { listed } from '../../../shared/words';
import type { CardRecord } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';

/** The built-in schemes have a made-up number range, so a live desk offers only what has been published on it. */
export async function schemesOf(issuer: Issuer): Promise<Scheme[]> {
  return [...(issuer.practice ? BUILT_IN_SCHEMES : []), ...(await issuer.register.schemes.latest())];
}

export async function schemeById(issuer: Issuer, id: string): Promise<Scheme> {
  const schemes = await schemesOf(issuer);
  const scheme = schemes.find((candidate) => candidate.id === id);
  if (scheme) return scheme;
  const others = schemes.length
    ? `The schemes are ${listed(schemes.map((other) => other.id))}.`
    : 'None has been published on this desk.';
  throw new Failure('bad-input', `There is no scheme or file called “${id}”. ${others}`);
}

function freeId(name: string, taken: string[]): string {
  const stem =
    toCardText(name)
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, '-')
      .replace(/^[^a-z]+/, '')
      .slice(0, 34)
      .replace(/-$/, '') || 'scheme';
  let id = stem;
  for (let n = 2; taken.includes(id); n++) id = `${stem}-${n}`;
  return id;
}

/** A draft that began as a built-in scheme becomes a scheme of its own. */
export async function publish(issuer: Issuer, draft: Scheme): Promise<Scheme> {
  const others = [...BUILT_IN_SCHEMES, ...(await issuer.register.schemes.latest())];
  const scheme = builtInScheme(draft.id)
    ? {
        ...draft,
        id: freeId(
          draft.name,
          others.map(({ id }) => id),
        ),
        version: 1,
      }
    : draft;
  if (others.some(({ id, name }) => id !== scheme.id && name.toLowerCase() === scheme.name.toLowerCase())) {
    throw fieldFailure(
      'name',
      `There is already a scheme called “${scheme.name}”: give this one a name of its own`,
    );
  }
  return issuer.register.schemes.publish(scheme, issuer.actor());
}

export async function schemeForAmending(issuer: Issuer, { scheme }: CardRecord): Promise<Scheme> {
  const latest = (await schemesOf(issuer)).find(
    ({ id, version }) => id === scheme.id && version > scheme.version,
  );
  return extendedBy(scheme, latest);
}
