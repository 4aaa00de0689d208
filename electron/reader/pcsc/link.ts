import { setTimeout as sleep } from 'node:timers/promises';
import { fromHex, toHex } from '../../../shared/bytes';
import { Failure } from '../../../shared/errors';
import { cardLost, noCard, type CardLink } from '../card-link';
import { CardReset, codeOf, inPlainWords, PcscCode } from './faults';
import type { PcscService } from './service';

/** Windows holds each new card for a moment, to look for certificates on it. */
const SHARING_RETRIES = 12;
const SHARING_PAUSE_MS = 150;

/** Connects exclusively: another program's SELECT between our commands would end the authentication. */
export async function tapPcsc(service: PcscService, reader: string): Promise<CardLink> {
  let answer = await service.request({ op: 'connect', reader });
  for (let retry = 0; retry < SHARING_RETRIES && codeOf(answer.error ?? '') === PcscCode.sharing; retry++) {
    await sleep(SHARING_PAUSE_MS);
    answer = await service.request({ op: 'connect', reader });
  }
  if (answer.down) throw new Failure('reader', answer.down);
  if (answer.error) {
    const code = codeOf(answer.error);
    if (code === PcscCode.noCard || code === PcscCode.removed) throw noCard();
    throw new Failure('reader', inPlainWords(answer.error, 'The reader cannot connect to the card'));
  }

  const { generation } = service;
  let lost = false;
  return {
    atr: answer.data ?? '',
    async exchange(apdu) {
      if (service.generation !== generation) throw cardLost('The connection to the reader was lost.');
      const { data = '', error, down } = await service.request({ op: 'transmit', reader, apdu: toHex(apdu) });
      if (down) throw cardLost(down);
      lost = Boolean(error) || data.length < 4;
      if (!error) return fromHex(data);
      throw codeOf(error) === PcscCode.reset
        ? new CardReset()
        : cardLost(inPlainWords(error, 'The card stopped answering'));
    },
    async reset() {
      if (service.generation !== generation) throw cardLost('The connection to the reader was lost.');
      const left = await service.request({ op: 'disconnect', reader, reset: true });
      if (left.error) service.replace('Reconnecting to the reader.', 0);
      const back = left.error || left.down ? left : await service.request({ op: 'connect', reader });
      lost = Boolean(back.error ?? back.down);
      if (lost) throw cardLost(back.down);
    },
    async close() {
      if (service.generation !== generation) return;
      // A reset keeps other programs from inheriting our authentication. But when it fails on a card that has gone,
      // pcscd calls the reader empty, and misses the card if it is back before the next poll.
      const { error } = await service.request({ op: 'disconnect', reader, reset: !lost });
      // After a failed disconnect the addon keeps the dead handle, and would pass it off as the next connection.
      if (error) service.replace('Reconnecting to the reader.', 0);
    },
  };
}
