import { Failure, fieldFailure } from '../../../shared/errors';
import { toCardText } from '../../../shared/holder/text';
import type { Reviewed } from '../../../shared/ipc/schemes/channels';
import { BUILT_IN_SCHEMES, builtInScheme } from '../../../shared/scheme/built-in';
import { extendedBy } from '../../../shared/scheme/extend';
import type { Scheme } from '../../../shared/scheme/scheme';
import { listed } from '../../../shared/words';
import type { CardRecord } from '../../register/card-record';
import { publishedMeanwhile } from '../../register/scheme-store';
import type { Issuer } from '../accounts/issuer';
import { requireConfirmed, requireFinished, review } from './review';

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

/** The draft's own latest version. A new scheme has none, but takes the place of the one that the desk has `chosen`. */
export async function inUseFor(issuer: Issuer, draft: Scheme, chosen?: string): Promise<Scheme | undefined> {
  const schemes = await schemesOf(issuer);
  return schemes.find(({ id }) => id === draft.id) ?? schemes.find(({ id }) => id === chosen) ?? schemes[0];
}

export async function requireOwnName(issuer: Issuer, scheme: Scheme): Promise<void> {
  const others = [...BUILT_IN_SCHEMES, ...(await issuer.register.schemes.latest())];
  if (
    others.some(
      ({ id, name }) =>
        (id !== scheme.id || builtInScheme(id)) && name.toLowerCase() === scheme.name.toLowerCase(),
    )
  ) {
    throw fieldFailure(
      'name',
      `There is already a scheme called “${scheme.name}”: give this one a name of its own`,
    );
  }
}

/** The one way to publish. A draft that began as a built-in scheme becomes a scheme of its own. */
export async function publish(
  issuer: Issuer,
  draft: Scheme,
  reviewed: Reviewed = { confirmed: [] },
  chosen?: string,
): Promise<Scheme> {
  requireFinished(draft);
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
  await requireOwnName(issuer, draft);
  const inUse = await inUseFor(issuer, draft, chosen);
  if (reviewed.over !== undefined && reviewed.over !== inUse?.version) throw publishedMeanwhile();
  const confirmed = requireConfirmed(await review(issuer, draft, inUse), reviewed.confirmed);
  const over = inUse?.id === scheme.id ? inUse.version : 0;
  return issuer.register.schemes.publish(scheme, issuer.actor(), { over, confirmed });
}

export async function schemeForAmending(issuer: Issuer, { scheme }: CardRecord): Promise<Scheme> {
  const latest = (await schemesOf(issuer)).find(
    ({ id, version }) => id === scheme.id && version > scheme.version,
  );
  return extendedBy(scheme, latest);
}
