import * as z from 'zod';
import type { CardImage } from '../../card/image';

export const learningSchema = z.object({
  /** Whose turn it is. Empty until someone gives a name. */
  learner: z.string().default(''),
  completed: z.array(z.object({ learner: z.string(), lesson: z.string(), on: z.iso.date() })).default([]),
});
export type Learning = z.infer<typeof learningSchema>;

/** One command of an issue, and the card once it has been carried out. */
export interface Moment {
  command: string;
  parameters: string;
  sent: string;
  /** The application that the card has selected. */
  aid?: string;
  image: CardImage;
}
