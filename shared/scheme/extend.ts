import type { Scheme } from './scheme';
import { schemeSchema } from './scheme-schema';

/**
 * What a card is amended under: its own version, with whatever the latest has added since. Nothing that the card
 * holds changes its meaning, and an addition that would clash with it is left out.
 */
export function extendedBy(own: Scheme, latest: Scheme | undefined): Scheme {
  if (!latest) return own;
  // What stays off the chip simply follows the latest version.
  const fields = latest.fields?.map((field) => ({ ...field, required: false }));
  let scheme: Scheme = { ...own, versions: latest.versions, guardianUnder: latest.guardianUnder, fields };
  const adopt = (services: Scheme['services']): void => {
    if (schemeSchema.safeParse({ ...scheme, services }).success) scheme = { ...scheme, services };
  };
  for (const service of latest.services) {
    const at = scheme.services.findIndex(({ id }) => id === service.id);
    if (at < 0) adopt([...scheme.services, service]);
    for (const item of at < 0 ? [] : service.items) {
      const { items, ...rest } = scheme.services[at]!;
      if (items.some(({ tag }) => tag === item.tag)) continue;
      adopt(
        scheme.services.with(at, {
          ...rest,
          items: [...items, { ...item, required: false, default: undefined }],
        }),
      );
    }
  }
  return JSON.parse(JSON.stringify(scheme)) as Scheme;
}
