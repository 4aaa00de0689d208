import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { concat, fromHex, fromLittleEndian, fromWire, toHex } from '../../shared/bytes';
import { classifyAtr } from '../../shared/card/atr';
import { CHIPS, identifyChip } from '../../shared/card/chips';
import { parseKeySettings } from '../../shared/card/settings-codec';
import { crc16, crc32 } from '../../shared/crc';
import { diversify } from '../crypto/an10922';
import { cardKey, sessionKey, withVersion } from '../crypto/card-key';
import { cipherFor } from '../crypto/cipher';
import { cmacSubkeys, legacyMac } from '../crypto/mac';
import { CardChannel } from '../simulator/card-channel';
import { blank } from '../testing/bench';
import { material } from '../testing/material';
import { Desfire } from './desfire';
import { LegacyChannel } from './secure-channel';

const TYPES = {
  DES: '3des',
  '2K3DES': '3des',
  '2TDEA': '3des',
  '3K3DES': '3k3des',
  '3TDEA': '3k3des',
  AES: 'aes',
};
const des = (hex) => cardKey('3des', fromHex(hex));

/** A card that expects exactly these APDUs, in order. */
function script(exchanges) {
  const left = [...exchanges];
  const exchange = async (apdu) => {
    const next = left.shift();
    expect(toHex(apdu)).toBe(next.apdu);
    return fromHex(next.reply);
  };
  return { exchange, left };
}

test('AN10922’s own examples', () => {
  const master = fromHex('00112233445566778899AABBCCDDEEFF');
  const input = fromHex('04782E21801D803042F54E585020416275');
  expect(toHex(diversify(cardKey('aes', master), input).bytes)).toBe('A8DD63A3B89D54B37CA802473FDA9175');
  expect(toHex(diversify(cardKey('3des', master), input.slice(0, 15)).bytes)).toBe(
    '16F8597C9E8910C86B9648D006107DD7',
  );
  expect(() => diversify(cardKey('3des', master), input)).toThrow('1 to 15 bytes');
});

async function replayLegacy({ key, rndA, exchanges }) {
  const link = script(exchanges);
  const card = new Desfire(link, () => fromHex(rndA));
  const [, , first, second, , write, , , , , long, , last] = exchanges;
  const data = fromHex(write.data);
  await card.authenticate(0, des(key));
  await card.changeKey(1, des(first.newKey), des(first.oldKey));
  await card.changeKey(1, des(second.newKey), des(second.oldKey));
  await card.changeFileSettings(2, 3, '00F0');
  await card.writeData(2, 0, data, 'enciphered');
  expect(await card.readData(2, 0, 20, 'enciphered')).toEqual(data);
  expect(await card.readData(2, 0, 0, 'enciphered')).toEqual(data);
  await card.writeData(3, 0, data, 'maced');
  expect(await card.readData(3, 0, 20, 'maced')).toEqual(data);
  // The recording cuts its frames at 54 bytes and we cut at 49: the bytes are the same.
  const joined = link.left
    .splice(0, 2)
    .map(({ apdu }) => apdu.slice(10, -2))
    .join('');
  link.left.unshift(
    { apdu: `903D000031${joined.slice(0, 98)}00`, reply: '91AF' },
    { apdu: `90AF00001E${joined.slice(98)}00`, reply: '9100' },
  );
  await card.writeData(4, 0, fromHex(long.data), 'enciphered');
  await card.changeKey(0, des(last.newKey));
  expect(link.left).toEqual([]);
}

function simulateLegacy({ key, rndB, exchanges }) {
  const card = blank('d40', { random: () => fromHex(rndB) });
  const file = (id, comms, size) => ({
    id,
    settings: { type: 'standard', comms, rights: '0000', size },
    data: '00'.repeat(size),
  });
  const keys = [key, '00'.repeat(16)].map((bytes) => ({ bytes, version: 0 }));
  card.state.applications.push({
    aid: '000001',
    keySettings: 0x0f,
    keyType: '3des',
    keys,
    files: [file(2, 3, 20), file(3, 1, 20), file(4, 3, 70)],
  });
  card.exchange(fromHex('905A00000301000000'));
  for (const { apdu, reply } of exchanges) expect(toHex(card.exchange(fromHex(apdu)))).toBe(reply);
}

/** The recording is in native framing, so our wrapped frames are unwrapped, and a write that we split is joined. */
function nativeScript(left) {
  let sent = '';
  return {
    async exchange(apdu) {
      const parameters = apdu.length > 5 ? toHex(apdu.slice(5, -1)) : '';
      sent += sent ? parameters : toHex([apdu[1]]) + parameters;
      if (sent.length < left[0].command.length && left[0].command.startsWith(sent)) return fromHex('91AF');
      const { command, response } = left.shift();
      expect(sent).toBe(command);
      sent = '';
      return fromHex(`${response.slice(2)}91${response.slice(0, 2)}`);
    },
  };
}

async function replayEv1({ exchanges }) {
  const left = [...exchanges];
  let rndA, type;
  const card = new Desfire(nativeScript(left), () => fromHex(rndA));
  while (left.length) {
    const step = left[0];
    const [ins, ...rest] = fromHex(step.command);
    const p = Uint8Array.from(rest);
    const number = (at) => fromLittleEndian(p, at, 3);
    const replied = step.response.slice(2);
    const expectReply = (bytes) => expect(replied.slice(0, 2 * bytes.length)).toBe(toHex(bytes));
    const authenticate = () => {
      [rndA, type] = [step.rndA, TYPES[step.keyType]];
      return card.authenticate(p[0], cardKey(type, fromHex(step.key)), ins);
    };
    const key = (hex) => hex && cardKey(type, fromHex(hex), parseInt(step.aesKeyVersion ?? '0', 16));
    const calls = {
      0x1a: authenticate,
      0xaa: authenticate,
      0x5a: () => card.selectApplication(fromWire(p)),
      0x64: async () => expectReply([await card.getKeyVersion(p[0])]),
      0x60: async () => expect(await card.getVersion()).toHaveLength(28),
      0xfc: () => card.formatCard(),
      0xca: () => card.createApplication(fromWire(p.slice(0, 3)), parseKeySettings(p[3], p[4])),
      0x6a: async () => expect((await card.getApplicationIds())[0]).toBe('00DE16'),
      0xda: () => card.deleteApplication(fromWire(p)),
      0x45: async () => expectReply([(await card.getKeySettings()).settings]),
      0x54: () => card.changeKeySettings(parseInt(step.settings, 16)),
      0xc4: () => card.changeKey(p[0], key(step.newKey), key(step.oldKey)),
      0xcd: () =>
        card.createFile(p[0], {
          type: 'standard',
          comms: p[1],
          rights: fromWire(p.slice(2, 4)),
          size: number(4),
        }),
      0x6f: async () => expectReply(await card.getFileIds()),
      0xf5: async () =>
        expect(await card.getFileSettings(p[0])).toEqual({
          type: 'standard',
          comms: 0,
          rights: '0011',
          size: 80,
        }),
      0x3d: () => card.writeData(p[0], number(1), p.slice(7)),
      0xbd: async () => expectReply(await card.readData(p[0], number(1), number(4))),
      0xdf: () => card.deleteFile(p[0]),
    };
    await calls[ins]();
  }
}

function simulateEv1({ exchanges }) {
  let rndB;
  const card = blank('ev1-8k', { uid: '04063F72633480', random: () => fromHex(rndB) });
  let inVersion = false;
  for (const step of exchanges) {
    rndB = step.rndB;
    const reply = toHex(card.exchange(fromHex(step.command)));
    if (step.command === '60') inVersion = true;
    if (inVersion && step.response.startsWith('00')) {
      // Batch and date are each chip's own, and the MAC over them feeds the IV: take the real card's from here on.
      expect([reply.slice(0, 16), reply.length]).toEqual([step.response.slice(0, 16), step.response.length]);
      card.chip.channel.iv = fromHex(step.response.slice(-16));
      inVersion = false;
    } else expect(reply, step.command).toBe(step.response);
  }
}

const CHECKS = {
  crc16: ({ data, crc }) => expect(toHex(crc16(fromHex(data)))).toBe(crc),
  crc32: ({ data, crc }) => expect(toHex(crc32(fromHex(data)))).toBe(crc),
  keyVersion: ({ key, version }) => expect(toHex([des(key).version])).toBe(version),

  async legacyAuth({ keyNo, key, rndA, rndB, cardChallenge, hostToken, cardProof, ...vector }) {
    const exchanges = [
      { apdu: `900A000001${toHex([keyNo])}00`, reply: `${cardChallenge}91AF` },
      { apdu: `90AF000010${hostToken}00`, reply: `${cardProof}9100` },
    ];
    await new Desfire(script(exchanges), () => fromHex(rndA)).authenticate(keyNo, des(key));
    expect(toHex(sessionKey(des(key), fromHex(rndA), fromHex(rndB)).bytes)).toBe(vector.sessionKey);

    const card = blank('d40', { random: () => fromHex(rndB) });
    card.state.cardLevel.keys[keyNo] = { bytes: key, version: 0 };
    for (const { apdu, reply } of exchanges) expect(toHex(card.exchange(fromHex(apdu)))).toBe(reply);
  },

  legacyChangeKeySettings({ sessionKey: key, settings, cryptogram, status }) {
    const ours = toHex(new LegacyChannel(des(key)).protect(fromHex('54'), fromHex(settings), 'enciphered'));
    expect(ours === cryptogram).toBe(status === '00');
    const card = blank();
    card.chip.channel = new CardChannel(0, true, des(key));
    expect(toHex(card.exchange(fromHex(`54${cryptogram}`)))).toBe(status);
  },

  legacyChangeKey({ sessionKey: key, keyNoByte, newKey, aesKeyVersion = '', cryptogram, status }) {
    const header = fromHex(`C4${keyNoByte}`);
    expect(toHex(new LegacyChannel(des(key)).keyCryptogram(header, fromHex(newKey + aesKeyVersion)))).toBe(
      cryptogram,
    );
    const card = blank();
    card.chip.channel = new CardChannel(0, true, des(key));
    expect(toHex(card.exchange(concat(header, fromHex(cryptogram))))).toBe(status);
    expect(card.state.cardLevel).toMatchObject({
      keyType: aesKeyVersion ? 'aes' : '3des',
      keys: [{ bytes: newKey }],
    });
  },

  legacyMac({ sessionKey: key, rndA, rndB, data, mac, command }) {
    expect(toHex(legacyMac(cipherFor(des(key)), fromHex(data)))).toBe(mac);
    if (rndA)
      expect(toHex(sessionKey(des('01'.padEnd(32, '0')), fromHex(rndA), fromHex(rndB)).bytes)).toBe(key);
    if (!command) return;
    const header = fromHex(command.slice(0, 16));
    expect(toHex(concat(header, new LegacyChannel(des(key)).protect(header, fromHex(data), 'maced')))).toBe(
      command,
    );
  },

  async legacyComputed(vector) {
    await replayLegacy(vector);
    simulateLegacy(vector);
  },

  async ev1Transcripts(vector) {
    await replayEv1(vector);
    simulateEv1(vector);
  },

  an10922({ type, masterKey, input, key, keyWithMasterVersion }) {
    const master = cardKey(TYPES[type], fromHex(masterKey));
    const derived = diversify(master, fromHex(input));
    expect(toHex(derived.bytes)).toBe(key);
    expect(toHex(withVersion(derived, master.version).bytes)).toBe(keyWithMasterVersion ?? key);
  },

  cmacSubkeys: ({ type, key, k1, k2 }) =>
    expect(cmacSubkeys(cipherFor(cardKey(TYPES[type], fromHex(key)))).map((subkey) => toHex(subkey))).toEqual(
      [k1, k2],
    ),

  getVersion({ hardware, generation, nominalBytes }) {
    const chip = CHIPS[identifyChip(fromHex(hardware))];
    expect([chip.generation, 2 ** (chip.sizeCode / 2)]).toEqual([generation, nominalBytes]);
  },

  atr: ({ atr, card }) =>
    expect(classifyAtr(atr)).toBe(
      card.includes('DESFire') ? 'contactless' : card.includes('Classic') ? 'storage' : 'other',
    ),
};

const path = material('vectors/desfire.json');
const groups = Object.entries(path ? JSON.parse(readFileSync(path, 'utf8')) : {}).filter(
  ([name]) => name !== 'about',
);
for (const [name, vectors] of groups) {
  describe(`published vectors: ${name}`, () => {
    vectors.forEach((vector, n) => test(vector.id ?? `entry ${n + 1}`, () => CHECKS[name](vector)));
  });
}
