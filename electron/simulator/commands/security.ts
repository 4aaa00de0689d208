import { concat, equalBytes, fromHex, rotateLeft, toHex, xor } from '../../../shared/bytes';
import { Ins } from '../../../shared/card/commands';
import type { KeyType } from '../../../shared/card/image';
import { FREE, KeySetting, NEVER } from '../../../shared/card/rights';
import { KEY_TYPE_FLAG, keyTypeOf } from '../../../shared/card/settings-codec';
import { Status } from '../../../shared/card/status';
import { cardKey, challengeLength, KEY_LENGTH, sessionKey, type CardKey } from '../../crypto/card-key';
import { cipherFor, lastBlock } from '../../crypto/cipher';
import { CardChannel, legacyReceive } from '../card-channel';
import { refuseUnless, type Reply } from '../protocol';
import type { Handler, Silicon } from '../silicon';
import { ev1Only, plain, withPayload } from './shapes';

function keyOf({ selected }: Silicon, keyNo: number): CardKey {
  const stored = selected.keys[keyNo];
  refuseUnless(stored, Status.noSuchKey);
  return cardKey(selected.keyType, fromHex(stored.bytes), stored.version);
}

function authenticate(...keyTypes: KeyType[]): Handler {
  return (chip, parameters, ins) => {
    chip.beforeAuthentication();
    refuseUnless(parameters.length === 1, Status.lengthError);
    const keyNo = parameters[0]!;
    const key = keyOf(chip, keyNo);
    refuseUnless(keyTypes.includes(key.type), Status.authenticationError);
    const cipher = cipherFor(key);
    const legacy = ins === Ins.Authenticate;
    const rndB = chip.quirks.random(challengeLength(key.type));
    const challenge = cipher.encrypt(rndB);

    const next = (token: Uint8Array): Reply => {
      refuseUnless(token.length === 2 * rndB.length, Status.lengthError);
      const answer = legacy
        ? legacyReceive(cipher, token)
        : cipher.decrypt(token, lastBlock(challenge, cipher));
      refuseUnless(equalBytes(answer.subarray(rndB.length), rotateLeft(rndB)), Status.authenticationError);
      const rndA = answer.slice(0, rndB.length);
      chip.channel = new CardChannel(keyNo, legacy, sessionKey(key, rndA, rndB));
      return {
        data: cipher.encrypt(rotateLeft(rndA), legacy ? undefined : lastBlock(token, cipher)),
        mode: 'bare',
      };
    };
    return { data: challenge, next };
  };
}

function requireChangeKey(chip: Silicon, keyNo: number): CardChannel {
  const settings = chip.selected.keySettings;
  const changer = settings >> 4;
  if (keyNo === 0) {
    refuseUnless(settings & KeySetting.masterChangeable, Status.permissionDenied);
    return chip.requireKey(0);
  }
  refuseUnless(changer !== NEVER, Status.permissionDenied);
  if (changer === FREE) return chip.requireKey(keyNo);
  return chip.requireKey(changer === keyNo ? 0 : changer);
}

const changeKey: Handler = (chip, parameters, ins) => {
  refuseUnless(parameters.length > 1, Status.lengthError);
  const keyByte = parameters[0]!;
  const mayChangeType = chip.atCardLevel && !chip.isD40;
  const keyNo = mayChangeType ? keyByte & 0x3f : keyByte;
  const type = mayChangeType ? keyTypeOf(keyByte) : chip.selected.keyType;
  const oldKey = keyOf(chip, keyNo);
  const channel = requireChangeKey(chip, keyNo);
  const isOwnKey = channel.keyNo === keyNo;

  const length = KEY_LENGTH[type] + (type === 'aes' ? 1 : 0);
  const wire = parameters.slice(1);
  refuseUnless(
    wire.length === channel.wireLength(length, 'enciphered', isOwnKey ? 1 : 2),
    Status.lengthError,
  );
  const deciphered = channel.decipher(wire);
  const keyData = deciphered.slice(0, length);
  const sent = keyData.slice(0, KEY_LENGTH[type]);
  const bytes = isOwnKey ? sent : xor(sent, oldKey.bytes);
  channel.requirePadded(
    deciphered,
    concat(keyData, channel.crc(keyData, [ins, keyByte]), isOwnKey ? [] : channel.crc(bytes)),
  );

  chip.selected.keyType = type;
  chip.selected.keys[keyNo] = { bytes: toHex(bytes), version: cardKey(type, bytes, keyData.at(-1)).version };
  if (isOwnKey) chip.channel = undefined;
  return {};
};

export const SECURITY_COMMANDS: Record<number, Handler> = {
  [Ins.Authenticate]: authenticate('3des'),
  [Ins.AuthenticateISO]: ev1Only(authenticate('3des', '3k3des')),
  [Ins.AuthenticateAES]: ev1Only(authenticate('aes')),
  [Ins.ChangeKey]: changeKey,

  [Ins.GetKeyVersion]: plain(1, (chip, [keyNo]) => ({ data: Uint8Array.of(keyOf(chip, keyNo!).version) })),

  [Ins.GetKeySettings]: plain(0, (chip) => {
    chip.requireMasterUnless(KeySetting.freeListing);
    const { keySettings, keys, keyType } = chip.selected;
    return { data: Uint8Array.of(keySettings, keys.length | KEY_TYPE_FLAG[keyType]) };
  }),

  [Ins.ChangeKeySettings]: withPayload(0, (chip) => {
    chip.requireKey(0);
    refuseUnless(chip.selected.keySettings & KeySetting.changeable, Status.permissionDenied);
    return {
      length: 1,
      mode: 'enciphered',
      run([settings = 0]) {
        refuseUnless(!chip.atCardLevel || settings <= 0x0f, Status.parameterError);
        chip.selected.keySettings = settings;
      },
    };
  }),
};
