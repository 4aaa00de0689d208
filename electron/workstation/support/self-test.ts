import { hexNumber, toHex } from '../../../shared/bytes';
import { chipName } from '../../../shared/card/chips';
import { CARD_LEVEL, type KeyType } from '../../../shared/card/image';
import { Comms } from '../../../shared/card/rights';
import { Failure } from '../../../shared/errors';
import { traceAsText, type Trace } from '../../../shared/ipc/inspect/types';
import type { ProbeResult } from '../../../shared/ipc/support/types';
import { cardKey, factoryKey } from '../../crypto/card-key';
import { Desfire } from '../../desfire/desfire';
import { isCardFault, StatusError } from '../../desfire/errors';
import { identify, ifAllowed, succeeds } from '../../encoder/identify';
import type { CardLink } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { SimulatedCard } from '../../simulator/simulated-card';
import { factoryState } from '../../simulator/state';

/** No citizen's, so a card that is removed in mid-test is known again, and is never taken for an issued one. */
const [PLAIN_AID, AES_AID] = ['F00001', 'F00002'];
const FACTORY = factoryKey('3des');
const NEW_KEY = Uint8Array.from({ length: 16 }, (_, n) => 0x10 + 6 * n);
const DATA = Uint8Array.from({ length: 100 }, (_, n) => n);
const OPEN = { comms: Comms.plain, rights: 'E0F0' };
const RECORDS = { type: 'linear', ...OPEN, recordSize: 5, maxRecords: 8, records: 0 } as const;

async function enter(card: Desfire, aid: string, type: KeyType = '3des'): Promise<void> {
  await card.selectApplication(aid);
  await card.authenticate(0, factoryKey(type));
}

async function writeAndRead(card: Desfire, file: number, mode: 'plain' | 'enciphered'): Promise<string> {
  await card.writeData(file, 0, DATA, mode);
  await card.commit();
  return toHex(await card.readData(file, 0, DATA.length, mode)) === toHex(DATA)
    ? 'read back whole'
    : 'read back wrong';
}

type Probe = [name: string, aid: string, run: (card: Desfire) => Promise<string | void>];

/** What the encoder relies on, and what nobody has published. The card key is never changed. */
const PROBES: Probe[] = [
  ['Format', CARD_LEVEL, (card) => card.formatCard()],
  [
    'Create an application with 3 keys',
    CARD_LEVEL,
    (card) => card.createApplication(PLAIN_AID, { settings: 0x0b, count: 3, type: '3des' }),
  ],
  ['Create a record file, 8 of 5 bytes', PLAIN_AID, (card) => card.createFile(0, RECORDS)],
  [
    'Create a backup file of 128 bytes',
    PLAIN_AID,
    (card) => card.createFile(1, { type: 'backup', ...OPEN, size: 128 }),
  ],
  [
    'Create a standard file of 33 bytes',
    PLAIN_AID,
    (card) => card.createFile(2, { type: 'standard', ...OPEN, size: 33 }),
  ],
  ['Create backup file 08', PLAIN_AID, (card) => card.createFile(8, { type: 'backup', ...OPEN, size: 32 })],
  ['Write 100 bytes, and read them', PLAIN_AID, (card) => writeAndRead(card, 1, 'plain')],
  [
    'Write two records under one commit',
    PLAIN_AID,
    async (card) => {
      for (const at of [0, 5]) await card.writeRecord(0, 0, DATA.subarray(at, at + 5));
      await card.commit();
      return `holds ${toHex(await card.readRecords(0, 0, 0))}`;
    },
  ],
  ['Clear records without the read-write right', PLAIN_AID, (card) => card.clearRecordFile(0)],
  [
    'Use the key again after an error',
    PLAIN_AID,
    async (card) => {
      await ifAllowed(card.getFileSettings(7));
      await card.writeData(2, 0, DATA.subarray(0, 8));
    },
  ],
  [
    'Write to a file sealed as EFFF',
    PLAIN_AID,
    async (card) => {
      await card.createFile(3, { type: 'standard', comms: Comms.plain, rights: 'EFFF', size: 8 });
      await card.writeData(3, 0, DATA.subarray(0, 8));
    },
  ],
  [
    'Change a 3DES key, and prove it',
    PLAIN_AID,
    async (card) => {
      await card.changeKey(1, cardKey('3des', NEW_KEY), FACTORY);
      await card.authenticate(1, cardKey('3des', NEW_KEY));
    },
  ],
  ['Delete a file', PLAIN_AID, (card) => card.deleteFile(1)],
  [
    'Write and read enciphered under AES',
    CARD_LEVEL,
    async (card) => {
      await card.createApplication(AES_AID, { settings: 0x0b, count: 2, type: 'aes' });
      await enter(card, AES_AID, 'aes');
      await card.createFile(1, { type: 'backup', comms: Comms.enciphered, rights: '00F0', size: 128 });
      return writeAndRead(card, 1, 'enciphered');
    },
  ],
  ['Delete an application', CARD_LEVEL, (card) => card.deleteApplication(PLAIN_AID)],
  ['Format again', CARD_LEVEL, (card) => card.formatCard()],
];

async function runProbes(card: Desfire): Promise<string[]> {
  const outcomes: string[] = [];
  for (const [, aid, run] of PROBES) {
    const outcome = await enter(card, aid)
      .then(() => run(card))
      .catch((error) => {
        if (!isCardFault(error)) throw error;
        return error instanceof StatusError
          ? `refused with ${hexNumber(error.statusWord, 4)}`
          : error.message;
      });
    await card.selectApplication(CARD_LEVEL);
    const free = await ifAllowed(card.freeMemory());
    outcomes.push(`${outcome ?? 'done'}${free === undefined ? '' : `; ${free} bytes free`}`);
  }
  return outcomes;
}

export interface SelfTest {
  chip: string;
  results: ProbeResult[];
}

/** Puts a blank through the probes, and the simulator of its chip too. It leaves the card blank. */
export async function selfTest(link: CardLink): Promise<SelfTest> {
  const card = new Desfire(link);
  const { chip, applications, listing } = await identify(card);
  if (chip === 'unknown')
    throw new Failure('unsuitable-card', 'This kind of DESFire has no simulator to compare it with.');
  if (listing !== 'complete' || applications.some(({ aid }) => aid !== PLAIN_AID && aid !== AES_AID))
    throw new Failure(
      'unsuitable-card',
      'The self-test formats the card, so it takes only a blank. Nothing was written.',
    );
  await card.selectApplication(CARD_LEVEL);
  const [keys, version] = [await ifAllowed(card.getKeySettings()), await ifAllowed(card.getKeyVersion(0))];
  if (keys?.type !== '3des' || version || !(await succeeds(card.authenticate(0, FACTORY))))
    throw new Failure(
      'unsuitable-card',
      'The self-test takes a card with the factory’s card key. Nothing was written.',
    );
  const real = await runProbes(card);
  const simulated = await runProbes(new Desfire(tapSimulated(new SimulatedCard(factoryState(chip)))));
  return {
    chip: chipName(chip),
    results: PROBES.map(([probe], n) => ({ probe, card: real[n]!, simulator: simulated[n]! })),
  };
}

export function selfTestAsText({ chip, results }: SelfTest, about: string, trace: Trace): string {
  const lines = results.map(
    ({ probe, card, simulator }) =>
      `${probe}: ${card}${card === simulator ? '' : `  DIFFERS from the simulator: ${simulator}`}`,
  );
  return [`Cardwright self-test of a ${chip}`, about, '', ...lines, '', traceAsText(trace)].join('\n');
}
