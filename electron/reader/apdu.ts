import { cardLost, type CardLink } from './card-link';

export function splitReply(reply: Uint8Array): { data: Uint8Array; statusWord: number } {
  if (reply.length < 2) throw cardLost('The card stopped answering.');
  return { data: reply.slice(0, -2), statusWord: (reply.at(-2)! << 8) | reply.at(-1)! };
}

/** One of the reader's own commands. Undefined where it refuses, or does not know it. */
export async function askReader(link: CardLink, apdu: ArrayLike<number>): Promise<Uint8Array | undefined> {
  const { data, statusWord } = splitReply(await link.exchange(Uint8Array.from(apdu)));
  return statusWord === 0x9000 ? data : undefined;
}

export const GET_UID = [0xff, 0xca, 0, 0, 0];

export async function readerUid(link: CardLink): Promise<Uint8Array | undefined> {
  const uid = await askReader(link, GET_UID);
  return uid && uid.length >= 4 && uid.length <= 10 ? uid : undefined;
}
