import { chunks, concat } from '../../shared/bytes';
import { Ins } from '../../shared/card/commands';
import { Status } from '../../shared/card/status';
import { splitReply } from '../reader/apdu';
import { cardLost, type CardLink } from '../reader/card-link';
import { ProtocolError, StatusError } from './errors';

/** Reports of the longest wrapped frame differ. This is safe under all of them. */
export const MAX_LC = 49;
/** More than any chip holds: ends a chain from a card that never stops. */
export const MAX_REPLY_FRAMES = 1200;
/** What many contactless readers answer, in the card's place, once it has left the field. */
const READER_GOT_NO_ANSWER = [0x6300, 0x6401];

export interface Frame {
  data: Uint8Array;
  more: boolean;
}

export function wrap(ins: number, data: Uint8Array): Uint8Array {
  return concat([0x90, ins, 0, 0], data.length ? concat([data.length], data) : [], [0]);
}

export const lastFrame = (data: Uint8Array): Uint8Array => concat(data, [0x91, Status.ok]);
const readyForMore = (): Uint8Array => Uint8Array.of(0x91, Status.moreFrames);

/** `command` is the one that this frame belongs to, for errors to name. */
export async function sendFrame(
  link: CardLink,
  ins: number,
  payload: Uint8Array,
  command = ins,
  hoped?: () => Uint8Array,
): Promise<Frame> {
  const { data, statusWord } = splitReply(await link.exchange(wrap(ins, payload), hoped));
  if (statusWord === 0x9100 + Status.ok) return { data, more: false };
  if (statusWord === 0x9100 + Status.signed && ins === Ins.Read_Sig) return { data, more: false };
  if (statusWord === 0x9100 + Status.moreFrames) return { data, more: true };
  if (READER_GOT_NO_ANSWER.includes(statusWord)) throw cardLost('The card stopped answering.');
  throw new StatusError(command, statusWord);
}

/** A whole command and its whole reply, chained both ways. */
export async function transceive(
  link: CardLink,
  ins: number,
  payload: Uint8Array,
  hoped = (): Uint8Array => new Uint8Array(),
): Promise<Uint8Array> {
  const [first = payload, ...rest] = chunks(payload, MAX_LC);
  const hopedFor = (piece: Uint8Array): (() => Uint8Array) =>
    piece === (rest.at(-1) ?? first) ? () => lastFrame(hoped()) : readyForMore;
  let frame = await sendFrame(link, ins, first, ins, hopedFor(first));
  for (const piece of rest) {
    if (!frame.more) throw new ProtocolError('it stopped listening before the end of the data');
    frame = await sendFrame(link, Ins.AdditionalFrame, piece, ins, hopedFor(piece));
  }
  const pieces = [frame.data];
  while (frame.more) {
    if (!frame.data.length)
      throw new ProtocolError('it waits for more data, so the communication mode is wrong');
    if (pieces.length > MAX_REPLY_FRAMES) throw new ProtocolError('it never ends');
    frame = await sendFrame(link, Ins.AdditionalFrame, new Uint8Array(), ins);
    pieces.push(frame.data);
  }
  return concat(...pieces);
}
