import { toHex } from '../../shared/bytes';
import { Failure } from '../../shared/errors';
import { cardLost, type CardLink } from './card-link';
import { Control, dial, onMessage, sendMessage } from './vpcd';

/** Taps a card that `sim serve`, or anything else that speaks vpcd, offers on this machine. */
export async function tapTcp(port: number, timeoutMs = 5000): Promise<CardLink> {
  const socket = await dial(port);
  if (!socket)
    throw new Failure(
      'no-card',
      `No card is being served on port ${port}. Start one with “cardwright sim serve”.`,
    );
  let waiting: { resolve(reply: Uint8Array): void; reject(error: Error): void } | undefined;
  onMessage(socket, (reply) => waiting?.resolve(reply));
  socket.on('close', () => waiting?.reject(cardLost()));

  const ask = (message: ArrayLike<number>): Promise<Uint8Array> => {
    if (socket.destroyed) return Promise.reject(cardLost());
    const timer = setTimeout(() => {
      waiting?.reject(cardLost('The card stopped answering.'));
      socket.destroy();
    }, timeoutMs);
    return new Promise<Uint8Array>((resolve, reject) => {
      waiting = { resolve, reject };
      sendMessage(socket, message);
    }).finally(() => clearTimeout(timer));
  };

  sendMessage(socket, [Control.powerOn]);
  return {
    atr: toHex(await ask([Control.getAtr])),
    exchange: ask,
    reset: async () => sendMessage(socket, [Control.reset]),
    close: async () => void socket.destroy(),
  };
}
