// A change that was cut short may lose a part: one that the card no longer allows, or that is no longer wanted.
import type { Hex } from '../../../shared/bytes';
import { findApplication, type CardImage } from '../../../shared/card/image';
import { NO_CHANGE, type CardChange, type PendingChange } from '../../../shared/citizen/change';
import { memoryLost, oursAfter, type Aim } from '../../../shared/citizen/relayout';
import { fieldPath, type Cardholder, type NumberedHolder } from '../../../shared/holder/cardholder';
import type { CardRecord, Wanted } from '../../register/card-record';

export function aimOf(
  { scheme, holder, chip, uid, keyVersion, pinVersion }: Omit<Wanted, 'image'>,
  change: CardChange,
): Aim {
  return { change, scheme, holder, target: { chip, uid, keyVersion, pinVersion } };
}

type Tree = { [key: string]: Tree | undefined };

function copied(onto: Tree | undefined, from: Tree | undefined, [key, ...rest]: string[]): Tree | undefined {
  if (key === undefined) return from;
  const { [key]: old, ...others } = onto ?? {};
  const value = copied(old, from?.[key], rest);
  return value === undefined ? onto && others : { ...onto, [key]: value };
}

/** Takes from `other` what it has at these paths of a cardholder file, with its spellings. */
export function withFieldsOf(holder: NumberedHolder, other: Cardholder, paths: string[]): NumberedHolder {
  return paths
    .flatMap((path) => [path.split('.'), ['chipSpelling', path]])
    .reduce(
      (tree, keys) => copied(tree, other as unknown as Tree, keys)!,
      holder as unknown as Tree,
    ) as unknown as NumberedHolder;
}

/** The record as if the change had never been meant for this service, so that it says what the card still has. */
export function withoutService(record: CardRecord, aid: Hex): CardRecord {
  const { added, removed, items, found, before, removing = [] } = record.pending!;
  const service = record.scheme.services.find((candidate) => candidate.aid === aid)!;
  const { [aid]: tags, ...otherItems } = items;
  const isListChanged = added.includes(aid) || removed.includes(aid);
  const changed = service.items.filter((item) =>
    isListChanged ? fieldPath(service, item).startsWith('services.') : tags?.includes(item.tag),
  );
  const holder = withFieldsOf(record.holder, before!, [
    ...changed.map((item) => fieldPath(service, item)),
    ...(isListChanged ? [`services.${service.id}`] : []),
  ]);
  const undoing: CardChange = {
    ...NO_CHANGE,
    added: removed.filter((other) => other === aid),
    removed: holder.services[service.id] ? [] : [aid],
    items: tags ? { [aid]: tags } : {},
  };
  const { image } = oursAfter(
    record.image,
    aimOf({ ...record, holder }, undoing),
    found.filter((other) => other.aid === aid),
  );
  const spared = removing.map(({ application }) => application).filter((other) => other.aid === aid);
  return {
    ...record,
    holder,
    image: {
      ...image,
      applications: image.applications.map((ours) => (ours.aid === aid && spared[0]) || ours),
    },
    lostBytes: record.lostBytes - memoryLost(spared, []),
    pending: {
      ...record.pending!,
      added: added.filter((other) => other !== aid),
      removed: removed.filter((other) => other !== aid),
      items: otherItems,
      found: found.filter((other) => other.aid !== aid),
      relists: record.pending!.relists || isListChanged,
    },
  };
}

/** Services that the change has not yet put on or taken off the card, where `wish` no longer asks for that. */
export function noLongerWanted({ scheme, pending }: CardRecord, onCard: CardImage, wish: Cardholder): Hex[] {
  if (!pending?.before) return [];
  return scheme.services
    .filter(({ aid, id }) =>
      findApplication(onCard, aid)
        ? pending.removed.includes(aid) && wish.services[id]
        : pending.added.includes(aid) && !wish.services[id] && !pending.before!.services[id],
    )
    .map(({ aid }) => aid);
}

/** Services that new keys had to skip keep the versions that they had. */
export function withKeysLeft(image: CardImage, { formerVersions }: PendingChange, left: Hex[]): CardImage {
  const applications = image.applications.map((application) => {
    const versions = left.includes(application.aid) && formerVersions?.[application.aid];
    return versions ? { ...application, keys: { ...application.keys!, versions } } : application;
  });
  return { ...image, applications };
}
