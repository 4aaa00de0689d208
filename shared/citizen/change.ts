import type { Hex } from '../bytes';
import type { ApplicationImage, KeysImage } from '../card/image';
import { chosenServices, fieldPath, type Cardholder } from '../holder/cardholder';
import type { Item, Scheme, Service } from '../scheme/scheme';
import { filledItems } from './files';

/** What differs between what we last wrote and what is wanted. Nothing else on the card is ours to touch. */
export interface CardChange {
  /** Applications that are written whole. */
  added: Hex[];
  removed: Hex[];
  /** The tags to set or take away, by AID. */
  items: Record<Hex, Hex[]>;
  versions: boolean;
  /** Every key moves to the card's key version. */
  keys: boolean;
  /** The list of services may be half rewritten, by a part of the change that has since been given up. */
  relists?: boolean;
  /** In a repair: the applications to mend, by AID. */
  mends?: Record<Hex, Mend>;
}

/** What of one application is ours to mend. Its directory or index, and its Free Access File, always are. */
export interface Mend {
  /** As we last wrote it. */
  ours: ApplicationImage;
  /** The other files to mend. */
  files: number[];
  /** The file that each of our items belongs in, by tag. */
  places: Record<Hex, number>;
  /** The tags whose values must be as we wrote them, and not only well formed. */
  fixed: Hex[];
  /** Directory records to put in, and to take out. */
  listed: Hex[];
  unlisted: Hex[];
  clearsStrayBytes?: boolean;
}

/** Kept in the register until the change is finished, since a list that has been cleared is then nowhere else. */
export interface PendingChange extends CardChange {
  /** The applications that it edits, as they were found. */
  found: ApplicationImage[];
  /** Whom the card described before. */
  before?: Cardholder;
  /** Each service that it removes, as we wrote it, and what of others' in it the clerk has agreed to lose. */
  removing?: { application: ApplicationImage; holds: string[] }[];
  /** By AID, the key versions that it moves from. */
  formerVersions?: Record<Hex, KeysImage['versions']>;
}

export const NO_CHANGE: CardChange = { added: [], removed: [], items: {}, versions: false, keys: false };

interface Contents {
  scheme: Scheme;
  holder: Cardholder;
}

/** `rewritten` names items, by their paths in a cardholder file, that are written even though they are as we left them. */
export function changeBetween(before: Contents, after: Contents, rewritten: string[] = []): CardChange {
  const [had, has] = [before, after].map(({ holder }) => chosenServices(after.scheme, holder)) as [
    Service[],
    Service[],
  ];
  const edits = has
    .filter((service) => had.includes(service))
    .map((service) => {
      const [old, now] = [before, after].map(({ holder }) => filledItems(service, holder));
      const differs = (item: Item): boolean =>
        rewritten.includes(fieldPath(service, item)) ||
        old!.find(({ tag }) => tag === item.tag)?.value !== now!.find(({ tag }) => tag === item.tag)?.value;
      return [service.aid, service.items.filter(differs).map(({ tag }) => tag)] as const;
    });
  const [old, now] = [before.scheme.versions, after.scheme.versions];
  return {
    ...NO_CHANGE,
    added: has.filter((service) => !had.includes(service)).map(({ aid }) => aid),
    removed: had.filter((service) => !has.includes(service)).map(({ aid }) => aid),
    items: Object.fromEntries(edits.filter(([, tags]) => tags.length)),
    versions: old.desfire !== now.desfire || old.servicesAndData !== now.servicesAndData,
  };
}

export function changesListOfServices({ added, removed, relists = false }: CardChange): boolean {
  return relists || added.length + removed.length > 0;
}

export function changesDetails(change: CardChange): boolean {
  return changesListOfServices(change) || Object.keys(change.items).length > 0;
}
