import * as z from 'zod';
import type { Access } from './access';

export interface ChannelSpec<Request extends z.ZodType = z.ZodType, Reply extends z.ZodType = z.ZodType> {
  access: Access;
  request: Request;
  reply: Reply;
}

/** One request: who may make it, what it carries and what comes back. */
export function channel<Request extends z.ZodType, Reply extends z.ZodType>(
  access: Access,
  request: Request,
  answer: Reply,
): ChannelSpec<Request, Reply> {
  return { access, request, reply: answer };
}

/** A handler for each of a capability's channels. */
export type HandlersOf<Channels extends Record<string, ChannelSpec>> = {
  [C in keyof Channels]: (
    request: z.infer<Channels[C]['request']>,
  ) => z.infer<Channels[C]['reply']> | Promise<z.infer<Channels[C]['reply']>>;
};
