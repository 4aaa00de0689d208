import { concat, equalBytes, rotateLeft } from '../../shared/bytes';
import { Ins } from '../../shared/card/commands';
import type { KeyType } from '../../shared/card/image';
import { challengeLength, sessionKey, type CardKey } from '../crypto/card-key';
import { cipherFor, lastBlock } from '../crypto/cipher';
import type { RandomBytes } from '../crypto/random';
import type { CardLink } from '../reader/card-link';
import { ProtocolError } from './errors';
import { lastFrame, sendFrame } from './frames';
import { Ev1Channel, LegacyChannel, legacySend, type SecureChannel } from './secure-channel';

export type AuthenticateCommand = (typeof Ins)['Authenticate' | 'AuthenticateISO' | 'AuthenticateAES'];

/** 0A wherever the key allows it, as the standard demands. */
export const USUAL_COMMAND: Record<KeyType, AuthenticateCommand> = {
  '3des': Ins.Authenticate,
  '3k3des': Ins.AuthenticateISO,
  aes: Ins.AuthenticateAES,
};

/** Three-pass mutual authentication: each side shows that it holds the key. */
export async function handshake(
  link: CardLink,
  ins: AuthenticateCommand,
  keyNo: number,
  key: CardKey,
  random: RandomBytes,
): Promise<SecureChannel> {
  const cipher = cipherFor(key);
  const legacy = ins === Ins.Authenticate;
  const length = challengeLength(key.type);

  const challenge = await sendFrame(link, ins, Uint8Array.of(keyNo));
  if (!challenge.more || challenge.data.length !== length)
    throw new ProtocolError('its challenge is the wrong size');
  const rndA = random(length);
  const rndB = cipher.decrypt(challenge.data);
  const answer = concat(rndA, rotateLeft(rndB));
  const token = legacy
    ? legacySend(cipher, answer)
    : cipher.encrypt(answer, lastBlock(challenge.data, cipher));

  const iv = legacy ? undefined : lastBlock(token, cipher);
  const proof = await sendFrame(link, Ins.AdditionalFrame, token, ins, () =>
    lastFrame(cipher.encrypt(rotateLeft(rndA), iv)),
  );
  if (
    proof.more ||
    proof.data.length !== length ||
    !equalBytes(cipher.decrypt(proof.data, iv), rotateLeft(rndA))
  ) {
    throw new ProtocolError('it did not prove that it holds the key');
  }
  return new (legacy ? LegacyChannel : Ev1Channel)(sessionKey(key, rndA, rndB));
}
