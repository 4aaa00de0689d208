import { setTimeout as sleep } from 'node:timers/promises';
import { fromHex, toHex } from '../../../shared/bytes';
import { Failure } from '../../../shared/errors';
import { cardLost, noCard, type CardLink } from '../card-link';
import { CardHeld, CardReset, codeOf, inPlainWords, PcscCode, wasReset } from './faults';
import type { Answer, PcscService } from './service';

/** Windows holds each new card for a moment, to look for certificates on it, and may reset it. */
const CONNECT_RETRIES = 6;
const CONNECT_PAUSE_MS = 150;

async function connect(service: PcscService, reader: string): Promise<Answer> {
  for (let retry = 0; ; retry++) {
    const answer = await service.request({ op: 'connect', reader });
    const { error = '' } = answer;
    if (retry === CONNECT_RETRIES || !(codeOf(error) === PcscCode.sharing || wasReset(error))) return answer;
    await sleep(CONNECT_PAUSE_MS);
  }
}

async function disconnect(service: PcscService, reader: string, reset: boolean): Promise<void> {
  const { error } = await service.request({ op: 'disconnect', reader, reset });
  if (error) service.renew();
}

/** Connects exclusively: another program's SELECT between our commands would end the authentication. */
export async function tapPcsc(service: PcscService, reader: string): Promise<CardLink> {
  const answer = await connect(service, reader);
  if (answer.down) throw new Failure('reader', answer.down);
  if (answer.error) {
    const code = codeOf(answer.error);
    if (code === PcscCode.noCard || code === PcscCode.removed) throw noCard();
    if (code === PcscCode.sharing) throw new CardHeld();
    throw new Failure('reader', inPlainWords(answer.error, 'The reader cannot connect to the card'));
  }

  let { generation } = service;
  let lost = false;
  return {
    atr: answer.data ?? '',
    async exchange(apdu) {
      if (service.generation !== generation) throw cardLost('The connection to the reader was lost.');
      const { data = '', error, down } = await service.request({ op: 'transmit', reader, apdu: toHex(apdu) });
      if (down) throw cardLost(down);
      lost = Boolean(error) || data.length < 4;
      if (!error) return fromHex(data);
      throw wasReset(error) ? new CardReset() : cardLost(inPlainWords(error, 'The card stopped answering'));
    },
    async reset() {
      if (service.generation !== generation) throw cardLost('The connection to the reader was lost.');
      await disconnect(service, reader, true);
      const back = await connect(service, reader);
      ({ generation } = service);
      lost = Boolean(back.error ?? back.down);
      if (codeOf(back.error ?? '') === PcscCode.sharing) throw new CardHeld();
      if (lost) throw cardLost(back.down);
    },
    async close() {
      if (service.generation !== generation) return;
      // A reset keeps other programs from inheriting our authentication. But when it fails on a card that has gone,
      // pcscd calls the reader empty, and misses the card if it is back before the next poll.
      await disconnect(service, reader, !lost);
    },
  };
}
