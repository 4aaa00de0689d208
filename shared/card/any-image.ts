import * as z from 'zod';
import { classicImageSchema, type ClassicImage } from '../classic/image';
import type { StoredFormat } from '../schemas';
import type { CardImage } from './image';
import { imageSchema } from './image-schema';

export const anyImageSchema = z.discriminatedUnion('family', [imageSchema, classicImageSchema]);
export type AnyImage = CardImage | ClassicImage;

export const IMAGE_FORMAT: StoredFormat<z.infer<typeof anyImageSchema>> = {
  id: 'cardwright-card-image',
  version: 1,
  noun: 'card image',
  body: anyImageSchema,
};
