import * as z from 'zod';

export const modeSchema = z.enum(['practice', 'live']);
export const themeSchema = z.enum(['system', 'light', 'dark']);

export const preferencesSchema = z.object({
  mode: modeSchema.default('practice'),
  theme: themeSchema.default('system'),
  /** Whether Inspect hides personal data, as at a public counter. */
  masked: z.boolean().default(false),
  /** What this desk is called in the audit log. Without it, the computer's name. */
  deskName: z.string().optional(),
  /** The reader and the scheme chosen in each mode. */
  practice: z.object({ reader: z.string().optional(), scheme: z.string().optional() }).default({}),
  live: z.object({ reader: z.string().optional(), scheme: z.string().optional() }).default({}),
});
export type Preferences = z.infer<typeof preferencesSchema>;
