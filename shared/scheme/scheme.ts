import type { z } from 'zod';
import { asciiBytes, fromHex } from '../bytes';
import { ServiceFile } from '../citizen/profile';
import type { schemeShape } from './scheme-shape';

export type Scheme = z.infer<typeof schemeShape>;
export type Service = Scheme['services'][number];
export type Item = Service['items'][number];
export type ProviderFile = NonNullable<Service['files']>[number];

export type Choices = NonNullable<Item['choices']>;

/** Schemes begun from `starter` before there was a setting still have its Special Needs service. */
export function isPrivate(service: Pick<Service, 'id' | 'private'>): boolean {
  return service.private ?? service.id === 'special-needs';
}

/** A card may be from before its service was made private, so `latest` is asked as well as its `own` scheme. */
export function isKeptPrivate(serviceId: string, own: Scheme | undefined, latest: Scheme[]): boolean {
  const schemes = own ? [own, ...latest.filter(({ id }) => id === own.id)] : latest;
  const versions = schemes.flatMap(({ services }) => services.filter(({ id }) => id === serviceId));
  return (versions.length ? versions : [{ id: serviceId }]).some(isPrivate);
}

export function isUnique({ unique, name, format, choices }: Item): boolean {
  return unique ?? (format !== 'date' && !choices && /\b(number|no|reference|id)\b/i.test(name));
}

/** Whatever is typed there, any phone can read. */
export function isOpenText(item: Item): boolean {
  return item.format === 'ascii' && item.storage !== 'pin' && !item.choices && !item.from && !isUnique(item);
}

export function needsPin(service: Service): boolean {
  return service.items.some(({ storage }) => storage === 'pin');
}

/** An item keeps its file id whether or not the items before it are on the card. */
export function fileIdOf(service: Service, item: Item): number {
  if (item.storage === 'free-access') return ServiceFile.freeAccess;
  return (
    ServiceFile.firstData +
    service.items.filter(({ storage }) => storage !== 'free-access').findIndex(({ tag }) => tag === item.tag)
  );
}

export type SchemeFile = Scheme['files'][number];

/** Undefined where the content is not of its format. */
export function schemeFileBytes({ format, content }: SchemeFile): Uint8Array | undefined {
  if (format === 'ascii') return /^[ -~]*$/.test(content) ? asciiBytes(content) : undefined;
  const hex = content.replace(/\s/g, '');
  return /^[0-9a-f]*$/i.test(hex) && hex.length % 2 === 0 ? fromHex(hex) : undefined;
}
