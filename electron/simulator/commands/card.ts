import { concat, fromHex, fromWire, toLittleEndian, toWire } from '../../../shared/bytes';
import { CHIPS, MAX_APPLICATIONS, type ChipId, type Generation } from '../../../shared/card/chips';
import { Ins } from '../../../shared/card/commands';
import { CARD_LEVEL } from '../../../shared/card/image';
import { BLOCK, keysCost } from '../../../shared/card/memory';
import { KeySetting } from '../../../shared/card/rights';
import { KEY_TYPE_FLAG, keyTypeOf } from '../../../shared/card/settings-codec';
import { Status } from '../../../shared/card/status';
import { refuseUnless } from '../protocol';
import type { Handler, Silicon } from '../silicon';
import { newApplication, type ApplicationState } from '../state';
import { fitsIsoNames, newIsoNames } from './iso';
import { ev1Only, plain } from './shapes';

/** Major and minor, of the hardware and then of the software. */
const VERSIONS: Record<Generation, [number[], number[]]> = {
  D40: [
    [0x00, 0x02],
    [0x00, 0x06],
  ],
  EV1: [
    [0x01, 0x00],
    [0x01, 0x04],
  ],
  EV2: [
    [0x12, 0x00],
    [0x02, 0x01],
  ],
  EV3: [
    [0x33, 0x00],
    [0x03, 0x00],
  ],
};
const EV2_XL_HARDWARE = [0x22, 0x00];
const BATCH_WEEK_YEAR = fromHex('BA00000000' + '0126');
const AIDS_IN_FIRST_FRAME = 19;
const ISO_FILE_IDS_FLAG = 0x20;
const SIGNATURE_STATUS = 0x90;

function application(chip: Silicon, wireAid: Uint8Array): ApplicationState {
  const found = chip.state.applications.find(({ aid }) => aid === fromWire(wireAid));
  refuseUnless(found, Status.noSuchApplication);
  return found;
}

function versionsOf(id: ChipId): number[][] {
  const [hardware, software] = VERSIONS[CHIPS[id].generation];
  return [id === 'ev2-16k' || id === 'ev2-32k' ? EV2_XL_HARDWARE : hardware, software];
}

function createApplication(chip: Silicon, parameters: Uint8Array): void {
  chip.requireLevel('card');
  chip.requireMasterUnless(KeySetting.freeCreate);
  const aid = fromWire(parameters.subarray(0, 3));
  const [keySettings = 0, keys = 0] = parameters.subarray(3);
  const [keyCount, keyType] = [keys & 0x0f, chip.isD40 ? '3des' : keyTypeOf(keys)] as const;
  const isoFlag = chip.isD40 ? 0 : keys & ISO_FILE_IDS_FLAG;
  refuseUnless(
    aid !== CARD_LEVEL && keyCount <= 14 && (keys & 0xf0) === (KEY_TYPE_FLAG[keyType] | isoFlag),
    Status.parameterError,
  );
  const { applications } = chip.state;
  const names = newIsoNames(parameters.subarray(5), applications);
  refuseUnless(!applications.some((other) => other.aid === aid), Status.duplicate);
  refuseUnless(applications.length < MAX_APPLICATIONS, Status.tooManyApplications);
  // Two measured cards, one with ISO file IDs and one with a name, each lost one more block.
  chip.allocate(keysCost(keyCount, keyType, chip.quirks.memory) + (isoFlag || names.isoId ? BLOCK : 0));
  applications.push({
    ...newApplication(aid, keySettings, keyCount, keyType),
    ...names,
    ...(isoFlag ? { isoFileIds: true } : {}),
  });
}

const readSignature: Handler = (chip, parameters, ins) => {
  const { signature, randomUid } = chip.state;
  refuseUnless(signature && chip.isEv2OrLater, Status.unknownCommand);
  return plain(1, (_, [address]) => {
    refuseUnless(address === 0, Status.parameterError);
    if (chip.channel) return { data: fromHex(signature), mode: 'enciphered' };
    // A fixed signature would give away what a random UID hides.
    refuseUnless(!randomUid, Status.authenticationError);
    return { data: fromHex(signature), status: SIGNATURE_STATUS };
  })(chip, parameters, ins);
};

export const CARD_COMMANDS: Record<number, Handler> = {
  [Ins.GetVersion]: plain(0, ({ state }) => {
    const { sizeCode } = CHIPS[state.chip];
    const frames = versionsOf(state.chip).map((version) => [0x04, 0x01, 0x01, ...version, sizeCode, 0x05]);
    const uid = state.randomUid ? new Uint8Array(7) : fromHex(state.uid);
    return { data: concat(...frames, uid, BATCH_WEEK_YEAR), frames: [7, 7] };
  }),

  [Ins.Read_Sig]: readSignature,

  [Ins.FreeMem]: ev1Only(plain(0, (chip) => ({ data: toLittleEndian(chip.freeMemory, 3) }))),

  [Ins.GetCardUID]: ev1Only(
    plain(0, (chip) => {
      refuseUnless(chip.channel, Status.authenticationError);
      return { data: fromHex(chip.state.uid), mode: 'enciphered' };
    }),
  ),

  [Ins.GetApplicationIDs]: plain(0, (chip) => {
    chip.requireLevel('card');
    chip.requireMasterUnless(KeySetting.freeListing);
    return {
      data: concat(...chip.state.applications.map(({ aid }) => toWire(aid))),
      frames: [3 * AIDS_IN_FIRST_FRAME],
    };
  }),

  [Ins.SelectApplication]: plain(3, (chip, aid) => {
    chip.select(chip.state.cardLevel);
    if (fromWire(aid) !== CARD_LEVEL) chip.select(application(chip, aid));
  }),

  [Ins.CreateApplication]: plain(
    (given, chip) => given === 5 || (!chip.isD40 && fitsIsoNames(given - 5)),
    createApplication,
  ),

  [Ins.DeleteApplication]: plain(3, (chip, aid) => {
    chip.requireKey(0);
    const doomed = application(chip, aid);
    const deletesItself =
      doomed === chip.selected && chip.state.cardLevel.keySettings & KeySetting.freeCreate;
    refuseUnless(chip.atCardLevel || deletesItself, Status.authenticationError);
    chip.state.applications = chip.state.applications.filter((other) => other !== doomed);
    if (deletesItself) chip.select(chip.state.cardLevel);
  }),

  [Ins.FormatPICC]: plain(0, (chip) => {
    refuseUnless(chip.atCardLevel, Status.authenticationError);
    chip.requireKey(0);
    chip.state.applications = [];
    chip.state.usedMemory = 0;
  }),
};
