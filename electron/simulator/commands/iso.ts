import { concat, fromHex, fromWire, toHex, toWire, type Hex } from '../../../shared/bytes';
import { Ins } from '../../../shared/card/commands';
import { KeySetting } from '../../../shared/card/rights';
import { Status } from '../../../shared/card/status';
import { refuseUnless } from '../protocol';
import type { Handler } from '../silicon';
import { MAX_DF_NAME_LENGTH, type ApplicationState } from '../state';
import { ev1Only, plain } from './shapes';

export const ISO_ID_LENGTH = 2;
const RESERVED_IDS = ['0000', '3F00', '3FFF', 'FFFF'];
const IDS_IN_FIRST_FRAME = 27;

type IsoNames = Pick<ApplicationState, 'isoId' | 'dfName'>;

/** Reads the ISO ID that `wire` begins with, which none of `siblings` may have. */
export function newIsoId(wire: Uint8Array, siblings: { isoId?: Hex }[]): Hex {
  const isoId = fromWire(wire.subarray(0, ISO_ID_LENGTH));
  refuseUnless(!RESERVED_IDS.includes(isoId), Status.parameterError);
  refuseUnless(!siblings.some((other) => other.isoId === isoId), Status.duplicate);
  return isoId;
}

export function fitsIsoNames(length: number): boolean {
  return length >= ISO_ID_LENGTH && length <= ISO_ID_LENGTH + MAX_DF_NAME_LENGTH;
}

/** Reads the end of CreateApplication: nothing, an ISO ID, or an ISO ID and a DF name. */
export function newIsoNames(wire: Uint8Array, siblings: IsoNames[]): IsoNames {
  if (!wire.length) return {};
  const isoId = newIsoId(wire, siblings);
  const dfName = toHex(wire.subarray(ISO_ID_LENGTH));
  if (!dfName) return { isoId };
  refuseUnless(!siblings.some((other) => other.dfName === dfName), Status.duplicate);
  return { isoId, dfName };
}

export const ISO_COMMANDS: Record<number, Handler> = {
  [Ins.GetDFNames]: ev1Only(
    plain(0, (chip) => {
      chip.requireLevel('card');
      chip.requireMasterUnless(KeySetting.freeListing);
      // After 1A or AA this is said to disable a real card, so no host may get away with it here.
      refuseUnless(!chip.channel || chip.channel.legacy, Status.permissionDenied);
      const entries = chip.state.applications.flatMap(({ aid, isoId, dfName = '' }) =>
        isoId ? [concat(toWire(aid), toWire(isoId), fromHex(dfName))] : [],
      );
      // Only the end of its frame says where a name ends.
      return { data: concat(...entries), frames: entries.map(({ length }) => length) };
    }),
  ),

  [Ins.GetISOFileIDs]: ev1Only(
    plain(0, (chip) => {
      chip.requireLevel('application');
      chip.requireMasterUnless(KeySetting.freeListing);
      return {
        data: concat(...chip.selected.files.map(({ isoId = '' }) => toWire(isoId))),
        frames: [ISO_ID_LENGTH * IDS_IN_FIRST_FRAME],
      };
    }),
  ),
};
