import * as z from 'zod';
import type { CardImage } from '../../card/image';

const entry = { learner: z.string(), lesson: z.string(), on: z.iso.date() };

export const learningSchema = z.object({
  /** Whose turn it is. Empty until someone gives a name. */
  learner: z.string().default(''),
  /** Without `isMarked`, it was done before wrong answers were kept. */
  completed: z.array(z.object({ ...entry, isMarked: z.boolean().optional() })).default([]),
  /** In words, so that the record stays true when a lesson is rewritten. */
  wrongAnswers: z
    .array(
      z.object({
        ...entry,
        question: z.string(),
        answer: z.string(),
        rightAnswer: z.string(),
        times: z.int().min(1),
      }),
    )
    .default([]),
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
