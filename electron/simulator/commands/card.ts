import { concat, fromHex, fromWire, toLittleEndian, toWire } from '../../../shared/bytes';
import { CHIPS, MAX_APPLICATIONS, type Generation } from '../../../shared/card/chips';
import { Ins } from '../../../shared/card/commands';
import { CARD_LEVEL } from '../../../shared/card/image';
import { keysCost } from '../../../shared/card/memory';
import { KeySetting } from '../../../shared/card/rights';
import { KEY_TYPE_FLAG, keyTypeOf } from '../../../shared/card/settings-codec';
import { Status } from '../../../shared/card/status';
import { refuseUnless } from '../protocol';
import type { Handler, Silicon } from '../silicon';
import { newApplication, type ApplicationState } from '../state';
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
const BATCH_WEEK_YEAR = fromHex('BA00000000' + '0126');
const AIDS_IN_FIRST_FRAME = 19;

function application(chip: Silicon, wireAid: Uint8Array): ApplicationState {
  const found = chip.state.applications.find(({ aid }) => aid === fromWire(wireAid));
  refuseUnless(found, Status.noSuchApplication);
  return found;
}

export const CARD_COMMANDS: Record<number, Handler> = {
  [Ins.GetVersion]: plain(0, ({ state }) => {
    const { generation, sizeCode } = CHIPS[state.chip];
    const frames = VERSIONS[generation].map((version) => [0x04, 0x01, 0x01, ...version, sizeCode, 0x05]);
    const uid = state.randomUid ? new Uint8Array(7) : fromHex(state.uid);
    return { data: concat(...frames, uid, BATCH_WEEK_YEAR), frames: [7, 7] };
  }),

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

  [Ins.CreateApplication]: plain(5, (chip, parameters) => {
    chip.requireLevel('card');
    chip.requireMasterUnless(KeySetting.freeCreate);
    const aid = fromWire(parameters.subarray(0, 3));
    const [keySettings = 0, keys = 0] = parameters.subarray(3);
    const [keyCount, keyType] = [keys & 0x0f, chip.isD40 ? '3des' : keyTypeOf(keys)] as const;
    refuseUnless(
      aid !== CARD_LEVEL && keyCount <= 14 && (keys & 0xf0) === KEY_TYPE_FLAG[keyType],
      Status.parameterError,
    );
    const { applications } = chip.state;
    refuseUnless(!applications.some((other) => other.aid === aid), Status.duplicate);
    refuseUnless(applications.length < MAX_APPLICATIONS, Status.tooManyApplications);
    chip.allocate(keysCost(keyCount, keyType, chip.quirks.memory));
    applications.push(newApplication(aid, keySettings, keyCount, keyType));
  }),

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
