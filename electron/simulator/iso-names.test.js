import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fromHex, hexNumber, toHex } from '../../shared/bytes';
import { Ins } from '../../shared/card/commands';
import { factoryKey } from '../crypto/card-key';
import { wrap } from '../desfire/frames';
import { blank, driverFor, scratchFolder } from '../testing/bench';
import { openCardFile, readCardFile, writeCardFile } from './card-file';
import { CARD_FORMAT, factoryState } from './state';

/** `command` is the command byte and its parameters. */
function send(card, command) {
  const bytes = fromHex(command.replaceAll(' ', ''));
  return toHex(card.exchange(wrap(bytes[0], bytes.slice(1))));
}

function prepared(commands, card = blank()) {
  for (const command of commands) expect(send(card, command), command).toBe('9100');
  return card;
}

const LONGEST_NAME = '41'.repeat(16);
const WITH_FILE_IDS = ['CA 010000 0F 21', '5A 010000'];

describe('applications', () => {
  test('GetDFNames gives one a frame, and skips those with no ISO ID', () => {
    const card = blank();
    expect(send(card, '6D')).toBe('9100');
    prepared(
      [
        `CA 010000 0F 01 01A0 ${LONGEST_NAME}`,
        'CA 020000 0F 21',
        'CA 030000 0F 01 03A0',
        'CA 040000 0F 81 04A0 42',
      ],
      card,
    );
    expect(['6D', 'AF', 'AF'].map((command) => send(card, command))).toEqual([
      `01000001A0${LONGEST_NAME}91AF`,
      '03000003A091AF',
      '04000004A0429100',
    ]);
  });

  test.each([
    ['a taken ID', '01A0', 'DE'],
    ['a taken name', '09A0 4142', 'DE'],
    ['half an ID', '09', '7E'],
    ['a name of 17 bytes', `09A0 ${LONGEST_NAME}41`, '7E'],
    ...['0000', '003F', 'FF3F', 'FFFF'].map((id) => [`the reserved ID ${id}`, id, '9E']),
  ])('%s is refused, and costs nothing', (_, names, status) => {
    const card = prepared(['CA 010000 0F 01 01A0 4142']);
    const before = structuredClone(card.state);
    expect(send(card, `CA 090000 0F 01 ${names}`)).toBe(`91${status}`);
    expect(card.state).toEqual(before);
  });

  test('two without a name do not clash', () => {
    const card = prepared(['CA 010000 0F 01 01A0', 'CA 020000 0F 01 02A0']);
    expect(card.state.applications.map(({ isoId }) => isoId)).toEqual(['A001', 'A002']);
  });

  test('two AES keys and ISO file IDs cost the 160 bytes measured on an EV1', () => {
    expect(prepared(['CA 010000 0F A2']).state.usedMemory).toBe(160);
  });

  test('GetDFNames is for the card level, and needs the card key where listing does', async () => {
    expect(send(prepared(WITH_FILE_IDS), '6D')).toBe('919D');
    const card = blank();
    card.state.cardLevel.keySettings = 0x0d;
    expect(send(card, '6D')).toBe('91AE');
    await driverFor(card).authenticate(0, factoryKey('3des'), Ins.Authenticate);
    expect(send(card, '6D')).toBe('9100');
  });

  test('GetDFNames is refused after 1A', async () => {
    const card = blank();
    await driverFor(card).authenticate(0, factoryKey('3des'), Ins.AuthenticateISO);
    expect(send(card, '6D')).toBe('919D');
  });
});

describe('files', () => {
  test('every type but a value file has an ISO ID, until it is deleted', () => {
    const card = prepared([
      ...WITH_FILE_IDS,
      'CD 00 00B0 00 EEEE 020000',
      'CB 01 01B0 00 EEEE 020000',
      'CC 02 00 EEEE 00000000 09000000 07000000 00',
      'C1 03 03B0 00 EEEE 020000 020000',
      'C0 04 04B0 00 EEEE 020000 020000',
    ]);
    expect(send(card, '61')).toBe('00B001B003B004B09100');
    expect([send(card, 'F5 00'), send(card, '6C 02')]).toEqual(['0000EEEE0200009100', '070000009100']);
    expect(send(prepared(['DF 01'], card), '61')).toBe('00B003B004B09100');
  });

  test('the ID is given exactly where the application asked for them', () => {
    expect(send(prepared(WITH_FILE_IDS), 'CD 00 00 EEEE 020000')).toBe('917E');
    const named = prepared(['CA 010000 0F 01 01A0', '5A 010000']);
    expect([send(named, 'CD 00 00B0 00 EEEE 020000'), send(named, '61')]).toEqual(['917E', '9100']);
  });

  test('a taken or reserved ID is refused', () => {
    const card = prepared([...WITH_FILE_IDS, 'CD 00 00B0 00 EEEE 020000']);
    expect(['00B0', '003F'].map((id) => send(card, `CD 01 ${id} 00 EEEE 020000`))).toEqual(['91DE', '919E']);
  });

  test('27 IDs fill the first frame', () => {
    const ids = Array.from({ length: 32 }, (_, n) => hexNumber(n));
    const card = prepared([...WITH_FILE_IDS, ...ids.map((id) => `CD ${id} ${id}B0 00 EEEE 010000`)]);
    const listed = (...range) =>
      ids
        .slice(...range)
        .map((id) => `${id}B0`)
        .join('');
    expect([send(card, '61'), send(card, 'AF')]).toEqual([`${listed(0, 27)}91AF`, `${listed(27)}9100`]);
  });

  test('GetISOFileIDs is for an application, and needs its key where listing does', () => {
    expect(send(blank(), '61')).toBe('919D');
    expect(send(prepared(['CA 010000 0D 21', '5A 010000']), '61')).toBe('91AE');
  });
});

test('a D40 has none of this', () => {
  const card = blank('d40');
  const commands = ['6D', '61', 'CA 010000 0F 21', 'CA 010000 0F 01 01A0'];
  expect(commands.map((command) => send(card, command))).toEqual(['911C', '911C', '919E', '917E']);
});

describe('as a file', () => {
  test('names and IDs are kept', () => {
    const path = join(scratchFolder(), 'card.json');
    writeCardFile(path, factoryState('ev1-4k'));
    prepared(['CA 010000 0F 21 01A0 4142', '5A 010000', 'CD 00 00B0 00 EEEE 020000'], openCardFile(path));
    expect(send(openCardFile(path), '6D')).toBe('01000001A041429100');
    expect(send(prepared(['5A 010000'], openCardFile(path)), '61')).toBe('00B09100');
  });

  test('a card that uses none is opened and saved with no new member', () => {
    const path = join(scratchFolder(), 'card.json');
    const level = (aid, files) => ({
      aid,
      keySettings: 15,
      keyType: '3des',
      keys: [{ bytes: '00'.repeat(16), version: 0 }],
      files,
    });
    const text = (usedMemory, applications) =>
      `${JSON.stringify({ format: 'cardwright-simulated-card', formatVersion: 1, family: 'desfire', chip: 'ev1-4k', uid: '04000000000080', randomUid: false, usedMemory, cardLevel: level('000000', []), applications }, null, 2)}\n`;
    writeFileSync(path, text(0, []));
    prepared(['CA 010000 0F 01', '5A 010000', 'CD 00 00 EEEE 010000'], openCardFile(path));
    const file = { id: 0, settings: { type: 'standard', comms: 0, rights: 'EEEE', size: 1 }, data: '00' };
    expect(readFileSync(path, 'utf8')).toBe(text(160, [level('000001', [file])]));
    expect(readCardFile(path).applications).toStrictEqual([level('000001', [file])]);
  });

  test('a name without an ID is not valid', () => {
    const { state } = prepared(['CA 010000 0F 01 01A0 41']);
    delete state.applications[0].isoId;
    expect(CARD_FORMAT.body.safeParse(state).error.message).toContain('needs an ISO ID');
  });
});
