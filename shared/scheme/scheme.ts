import type { z } from 'zod';
import { ServiceFile } from '../citizen/profile';
import type { schemeSchema } from './scheme-schema';

export type Scheme = z.infer<typeof schemeSchema>;
export type Service = Scheme['services'][number];
export type Item = Service['items'][number];

export function needsPin(service: Service): boolean {
  return service.items.some(({ storage }) => storage === 'pin');
}

/** An item keeps its file id whether or not the items before it are on the card. */
export function fileIdOf(service: Service, item: Item): number {
  if (item.storage === 'free-access') return ServiceFile.freeAccess;
  return (
    ServiceFile.firstData + service.items.filter(({ storage }) => storage !== 'free-access').indexOf(item)
  );
}
