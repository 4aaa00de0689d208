import { fromHex, toHex, type Hex } from '../../../shared/bytes';
import type { ChipId } from '../../../shared/card/chips';
import type { CardImage } from '../../../shared/card/image';
import { blankImage } from '../../../shared/citizen/budget';
import { layOut } from '../../../shared/citizen/layout';
import { DIRECTORY_AID, DirectoryFile, KeyNumber } from '../../../shared/citizen/profile';
import type { IntegratorSheet } from '../../../shared/ipc/schemes/types';
import { needsPin, type Scheme } from '../../../shared/scheme/scheme';
import { SHEET_DERIVATION, SHEET_ENCODING, sheetApplications } from '../../../shared/scheme/sheet';
import { specimenHolder } from '../../../shared/scheme/specimen';
import { factoryKey, type CardKey } from '../../crypto/card-key';
import { Desfire } from '../../desfire/desfire';
import { plan } from '../../encoder/plan';
import { runSteps, type KeyLookup } from '../../encoder/run';
import { keysOfCard, slotInput } from '../../keys/card-keys';
import { currentKeySet, PRACTICE_KEYRING, PRACTICE_MASTERS } from '../../keys/keyring';
import { derivePinKeys, pinInput } from '../../keys/pin-keys';
import { intercept } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { SimulatedCard } from '../../simulator/simulated-card';
import { factoryState } from '../../simulator/state';
import type { Issuer } from '../accounts/issuer';

const UID = '04782E21801D80';
const PIN = '1234';
const [RND_A, RND_B] = ['0011223344556677', '8899AABBCCDDEEFF'];

/** What a terminal that only checks cards sends, recorded from a simulated card that has really been written. */
async function workedExchange(
  scheme: Scheme,
  image: CardImage,
  keyOf: (aid: Hex, keyNo: number) => CardKey,
): Promise<IntegratorSheet['example']['exchange']> {
  const state = factoryState(image.chip as ChipId, UID);
  const lookup: KeyLookup = (aid, keyNo, which) =>
    which === 'wanted' ? keyOf(aid, keyNo) : factoryKey(keyOf(aid, keyNo).type);
  const directory = { ...image, applications: image.applications.filter(({ aid }) => aid === DIRECTORY_AID) };
  await runSteps(
    new Desfire(tapSimulated(new SimulatedCard(state))),
    plan(blankImage(state.chip), directory),
    lookup,
  );

  const exchange: IntegratorSheet['example']['exchange'] = [];
  let what = '';
  const link = intercept(
    tapSimulated(new SimulatedCard(state, { random: () => fromHex(RND_B) })),
    async (apdu, send) => {
      const reply = await send(apdu);
      exchange.push({ what, command: toHex(apdu), reply: toHex(reply) });
      what = 'The next frame';
      return reply;
    },
  );
  const terminal = new Desfire(link, () => fromHex(RND_A));
  const keyNo = scheme.checkKey ? KeyNumber.check : KeyNumber.write;
  const steps: [string, () => Promise<unknown>][] = [
    ['GetVersion. The third frame begins with the UID', () => terminal.getVersion()],
    ['Select the Service Directory', () => terminal.selectApplication(DIRECTORY_AID)],
    ['Read the card number', () => terminal.readData(DirectoryFile.cardNumber, 0, 0)],
    [`Ask the version of key ${keyNo}`, () => terminal.getKeyVersion(keyNo)],
    [`Authenticate with key ${keyNo}`, () => terminal.authenticate(keyNo, keyOf(DIRECTORY_AID, keyNo))],
    ['Read the card number again', () => terminal.readData(DirectoryFile.cardNumber, 0, 0)],
    ['Read the expiry date', () => terminal.readData(DirectoryFile.expiry, 0, 0)],
    ['Read the list of services', () => terminal.readRecords(DirectoryFile.services, 0, 0)],
  ];
  for (const [name, step] of steps) {
    what = name;
    await step();
  }
  return exchange;
}

/** A live `issuer` adds its key versions and their system ids, which are no secret. */
export async function integratorSheet(scheme: Scheme, issuer?: Issuer): Promise<IntegratorSheet> {
  const set = currentKeySet(PRACTICE_KEYRING);
  const holder = specimenHolder(scheme, 'typical');
  const image = layOut(scheme, holder, { chip: 'ev1-8k', uid: UID, keyVersion: set.version });
  const keyOf = keysOfCard(set, scheme, UID, derivePinKeys(set, UID, PIN));
  const applications = sheetApplications(scheme);
  const slots = applications.flatMap(({ aid, keys }) => keys.map((key) => ({ aid, ...key })));
  const masterOf = (role: string): Hex =>
    toHex(PRACTICE_MASTERS[role as keyof typeof PRACTICE_MASTERS] ?? PRACTICE_MASTERS.proprietary);
  const { id, name, version, numbers } = scheme;
  const liveSets = issuer && !issuer.practice ? issuer.keyring.sets : undefined;
  return {
    format: 'cardwright-integrator-sheet',
    formatVersion: 1,
    scheme: { id, name, version, numbers },
    encoding: SHEET_ENCODING,
    applications,
    derivation: {
      steps: SHEET_DERIVATION,
      versions: liveSets?.map((live) => ({ version: live.version, systemId: toHex(live.systemId) })),
    },
    example: {
      uid: UID,
      cardNumber: holder.cardNumber,
      pin: scheme.services.some(needsPin) ? PIN : undefined,
      keyVersion: set.version,
      systemId: toHex(set.systemId),
      masters: Object.fromEntries(slots.map(({ master }) => [master, masterOf(master)])),
      keys: slots.map(({ aid, number, master }) => ({
        aid,
        number,
        input: toHex(master === 'pin' ? pinInput(UID, PIN) : slotInput(set, UID, aid, number)),
        key: toHex(keyOf(aid, number).bytes),
      })),
      rndA: RND_A,
      rndB: RND_B,
      exchange: await workedExchange(scheme, image, keyOf),
    },
  };
}
