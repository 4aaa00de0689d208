import type { Answer, Bridge, Channel, ReplyOf, RequestOf } from '../shared/ipc/contract';

declare global {
  interface Window {
    cardwright: Bridge;
  }
}

export type Args<C extends Channel> = RequestOf<C> extends undefined ? [] : [request: RequestOf<C>];

export function call<C extends Channel>(channel: C, ...[request]: Args<C>): Promise<Answer<ReplyOf<C>>> {
  return window.cardwright.call(channel, request as RequestOf<C>);
}

export const listen: Bridge['on'] = (event, listener) => window.cardwright.on(event, listener);
