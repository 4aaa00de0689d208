import * as z from 'zod';

export const modeSchema = z.enum(['practice', 'live']);
export type Mode = z.infer<typeof modeSchema>;
export const themeSchema = z.enum(['system', 'light', 'dark']);

export const choicesSchema = z.object({
  reader: z.string().optional(),
  scheme: z.string().optional(),
  cardPrinter: z.string().optional(),
  letterPrinter: z.string().optional(),
  turnCards: z.boolean().optional(),
});

export const preferencesSchema = z.object({
  mode: modeSchema.default('practice'),
  theme: themeSchema.default('system'),
  /** Whether Inspect hides personal data, as at a public counter. */
  masked: z.boolean().default(false),
  /** What this desk is called in the audit log. Without it, the computer's name. */
  deskName: z.string().optional(),
  /** Apart, so that practice, which needs no sign-in, cannot redirect live work. */
  practice: choicesSchema.default({}),
  live: choicesSchema.default({}),
});
export type Preferences = z.infer<typeof preferencesSchema>;
