import { hexNumber } from '../../shared/bytes';
import type { Item, Scheme, SchemeFile, Service } from '../../shared/scheme/scheme';
import { NEW_ITEM, NEW_SERVICE } from '../../shared/scheme/unfinished';

export const SERVICE_AIDS = Array.from({ length: 30 }, (_, n) => `F401${hexNumber(0x12 + n)}`);
export const SCHEME_FILE_IDS = [0x0a, 0x0b, 0x0c, 0x0d, 0x0e, 0x0f];

/** The first of `make(1)`, `make(2)`… that is not taken. */
function firstFree(make: (n: number) => string, taken: string[]): string {
  let n = 1;
  while (taken.includes(make(n))) n++;
  return make(n);
}

/** Avoids what is `published` too: records keep values by tag, and would hand a removed item's to the new one. */
export function newItem({ items }: Pick<Service, 'items'>, published?: Pick<Service, 'items'>): Item {
  const tag = firstFree(
    (n) => `DF${hexNumber(n)}`,
    [...items, ...(published?.items ?? [])].map((item) => item.tag),
  );
  return {
    tag,
    name: NEW_ITEM,
    format: 'ascii',
    maxLength: 32,
    required: false,
    storage: 'free-access',
    fileSize: 32,
    local: true,
  };
}

/** Avoids what is `published` too, or whoever has a removed service would be taken to have the new one. */
export function newService(draft: Scheme, published?: Pick<Scheme, 'services'>): Service {
  const services = [...draft.services, ...(published?.services ?? [])];
  const aidBesides = (taken: Service[]): string | undefined =>
    SERVICE_AIDS.find((aid) => !taken.some((service) => service.aid === aid));
  return {
    id: firstFree(
      (n) => `service-${n}`,
      services.map(({ id }) => id),
    ),
    name: NEW_SERVICE,
    label: NEW_SERVICE,
    // Well clear of the few USIDs that LASSeO is known to have given out.
    usid: firstFree(
      (n) => hexNumber(0x8000 + n, 4),
      services.map(({ usid }) => usid),
    ),
    aid: aidBesides(services) ?? aidBesides(draft.services) ?? SERVICE_AIDS[0]!,
    local: true,
    key: 'scheme',
    cipher: '3des',
    indexCapacity: 4,
    fileSize: 128,
    items: [newItem({ items: [] })],
  };
}

export function newSchemeFile({ files }: Scheme): SchemeFile {
  return {
    id: SCHEME_FILE_IDS.find((id) => !files.some((file) => file.id === id)) ?? 0x0a,
    size: 32,
    format: 'ascii',
    content: '',
  };
}

export function newRecordField({ fields = [] }: Scheme): NonNullable<Scheme['fields']>[number] {
  const id = firstFree(
    (n) => `field-${n}`,
    fields.map((field) => field.id),
  );
  return { id, name: '', format: 'text', required: false };
}
