import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { concat, fromHex, toHex } from '../../shared/bytes';
import { Ins } from '../../shared/card/commands';
import { crc16 } from '../../shared/crc';
import { factoryKey } from '../crypto/card-key';
import { blank, driverFor, scratchFolder } from '../testing/bench';
import { createCardFile } from '../workstation/readers/simulated-cards';
import { openCardFile, readCardFile } from './card-file';

const SIGNATURE = toHex(Uint8Array.from({ length: 56 }, (_, n) => 0xa0 + n));
const READ_SIG = '903C0000010000';
const send = (card, hex) => toHex(card.exchange(fromHex(hex)));

function signed(chip) {
  const card = blank(chip);
  card.state.signature = SIGNATURE;
  return card;
}

test.each([
  ['ev2-8k', '04010112001A05'],
  ['ev2-16k', '04010122001C05'],
  ['ev2-32k', '04010122001E05'],
])('the hardware version of an %s is %s', (chip, frame) => {
  expect(send(blank(chip), '9060000000')).toBe(`${frame}91AF`);
});

describe('Read_Sig', () => {
  test.each(['ev2-4k', 'ev2-16k', 'ev3-2k'])(
    'an %s answers with status 90, if it has a signature',
    (chip) => {
      expect(send(signed(chip), READ_SIG)).toBe(`${SIGNATURE}9190`);
      expect(send(signed(chip), '3C00')).toBe(`90${SIGNATURE}`);
      expect(send(blank(chip), READ_SIG)).toBe('911C');
    },
  );

  test.each(['d40', 'ev1-4k'])('%s does not know it, whatever its file says', (chip) => {
    expect(send(signed(chip), READ_SIG)).toBe('911C');
  });

  test('it takes the one address 00', () => {
    const card = signed('ev3-4k');
    expect([send(card, '903C000000'), send(card, '903C0000010100')]).toEqual(['917E', '919E']);
  });

  test('a random UID keeps it back until authenticated, and then it is enciphered', async () => {
    const card = signed('ev3-4k');
    card.state.randomUid = true;
    expect(send(card, READ_SIG)).toBe('91AE');
    await driverFor(card).authenticate(0, factoryKey('3des'), Ins.Authenticate);
    const [first, last] = [send(card, READ_SIG), send(card, '90AF000000')];
    expect([first.slice(-4), last.slice(-4)]).toEqual(['91AF', '9100']);
    const plain = card.chip.channel.cipher.decrypt(fromHex(first.slice(0, -4) + last.slice(0, -4)));
    expect(plain).toEqual(concat(fromHex(SIGNATURE), crc16(fromHex(SIGNATURE)), new Uint8Array(6)));
  });
});

describe('a new card file', () => {
  function made(options) {
    const path = join(scratchFolder(), 'card.json');
    createCardFile(path, options);
    return path;
  }

  test('has a signature only if given one', () => {
    expect(readCardFile(made({ chip: 'ev3-4k' }))).not.toHaveProperty('signature');
    const signature = toHex(fromHex(SIGNATURE), ' ').toLowerCase();
    expect(send(openCardFile(made({ chip: 'ev3-4k', signature })), READ_SIG)).toBe(`${SIGNATURE}9190`);
  });

  test('can have an all-zero AES card key', async () => {
    const card = openCardFile(made({ chip: 'ev1-2k', aesCardKey: true }));
    expect([send(card, '9045000000'), send(card, '900A0000010000')]).toEqual(['0F819100', '91AE']);
    await expect(driverFor(card).authenticate(0, factoryKey('aes'))).resolves.toBeUndefined();
  });

  test.each([
    ['Only an EV2 or EV3', { chip: 'd40', signature: SIGNATURE }],
    ['Only an EV2 or EV3', { chip: 'ev1-8k', signature: SIGNATURE }],
    ['Only an EV2 or EV3', { chip: 'classic-1k', signature: SIGNATURE }],
    ['112 hex digits, not 110', { chip: 'ev2-4k', signature: SIGNATURE.slice(2) }],
    ['112 hex digits, not 0', { chip: 'ev2-4k', signature: '' }],
    ['“g” is not one', { chip: 'ev2-4k', signature: `g${SIGNATURE.slice(1)}` }],
    ['Only an EV1 or later', { chip: 'd40', aesCardKey: true }],
    ['Only an EV1 or later', { chip: 'classic-4k', aesCardKey: true }],
  ])('is refused: %s (%#)', (reason, options) => {
    const path = join(scratchFolder(), 'card.json');
    expect(() => createCardFile(path, options)).toThrow(reason);
    expect(existsSync(path)).toBe(false);
  });
});
