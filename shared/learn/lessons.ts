import * as z from 'zod';
import clinic from '../../assets/lessons/clinic.json';
import desk from '../../assets/lessons/desk.json';
import technical from '../../assets/lessons/technical.json';

/** What a lesson's card is: sound, or with one fault planted. */
export const LESSON_CARDS = [
  'sound',
  'expired',
  'service-gone',
  'bad-length',
  'open-to-all',
  'two-numbers',
  'cancelled',
  'copy',
] as const;
export type LessonCard = (typeof LESSON_CARDS)[number];

const task = z.strictObject({
  say: z.string(),
  /** It is done when all of these hold at once. `renderer/learn/deeds.ts` says what can be asked for. */
  until: z.array(z.string()).min(1),
});

const question = z.strictObject({
  ask: z.string(),
  options: z
    .array(z.strictObject({ text: z.string(), right: z.boolean().default(false), why: z.string() }))
    .refine((options) => options.filter(({ right }) => right).length === 1, 'must have one right answer'),
});

const lesson = z.strictObject({
  id: z.string(),
  title: z.string(),
  about: z.string(),
  card: z.enum(LESSON_CARDS).optional(),
  begins: z.enum(['desk', 'inspect']),
  steps: z.array(z.union([task, question])).min(1),
});

const track = z.strictObject({ name: z.string(), lessons: z.array(lesson) });

export type Lesson = z.infer<typeof lesson>;
export type Question = z.infer<typeof question>;
export type Track = z.infer<typeof track>;

export const TRACKS: Track[] = [desk, technical].map((json) => track.parse(json));
export const CLINIC: Track = track.parse(clinic);
export const LESSONS: Lesson[] = [...TRACKS, CLINIC].flatMap(({ lessons }) => lessons);
