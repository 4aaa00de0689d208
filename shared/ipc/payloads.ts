// The shapes that more than one capability's channels are made of.
import * as z from 'zod';
import { REASONS, type Reason } from './cards/types';

export const none = z.undefined();
export const nothing = z.void();
/** Main is trusted, so its replies are typed but not checked again. */
export const reply = <T>(): z.ZodType<T> => z.custom<T>();
export const object = z.strictObject;

export const id = z.string().max(64);
export const typed = z.string().max(1000);
export const testCard = z.boolean();
export const upload = object({
  name: z.string().max(300),
  bytes: z.custom<Uint8Array>((bytes) => bytes instanceof Uint8Array),
});
/** Undefined when the user cancelled the dialog. */
export const savedPath = z.string().optional();
export const credentials = { name: typed, passphrase: typed };
export const sealedKeys = object({ file: upload, passphrase: typed });
export const holderRef = { id, revision: z.int() };
export const reason = z.enum(Object.keys(REASONS) as Reason[]).exclude(['erased']);
export const place = z.int().min(0);
export const photo = z
  .string()
  .max(500_000)
  .regex(/^data:image\/jpeg;base64,[\w+/]+=*$/);
/** As typed, in the shape of a cardholder file. */
export const holder = z.record(
  id,
  z.union([typed, z.array(typed).max(10), z.record(typed, typed), z.record(id, z.record(id, typed))]),
);
