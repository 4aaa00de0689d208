import { EventEmitter } from 'node:events';
import { equalBytes } from '../../../shared/bytes';
import { Ins } from '../../../shared/card/commands';
import { Status } from '../../../shared/card/status';
import { wrap } from '../../desfire/frames';
import { GET_UID } from '../../reader/apdu';
import { cardLost, noCard, type CardLink, type Foresight, type ScriptLine } from '../../reader/card-link';
import type { PcscState } from '../../reader/pcsc/service';
import type { Readers } from '../../workstation/readers/readers';
import type { TrayContents } from '../../workstation/readers/tray';
import {
  LineCut,
  type CardFailure,
  type DeskCalls,
  type DeskNews,
  type Ran,
  type ReadersReport,
  type RelayLine,
} from '../protocol';
import { cardFailure, digestOf, endsWith, NEXT_FRAME } from './script';

type Desk = Pick<DeskCalls, 'tap' | 'run' | 'reset'> & Pick<DeskNews, 'release'>;

const asking = (ins: number): RelayLine => ({ apdu: wrap(ins, new Uint8Array()), isChained: true });
/** What every use of a DESFire begins with. These change nothing, so it does no harm if they go unused. */
const CHIP: RelayLine[] = [{ apdu: Uint8Array.from(GET_UID), isChained: false }, asking(Ins.GetVersion)];
const CONTENTS: RelayLine[] = [...CHIP, asking(Ins.GetApplicationIDs), asking(Ins.FreeMem)];

function lineOf({ apdu, reply }: ScriptLine): RelayLine {
  return { apdu, isChained: Boolean(reply && endsWith(reply, Status.ok)), digest: reply && digestOf(reply) };
}

const unlessCut = <T>(call: Promise<T>): Promise<T> =>
  call.catch((error) => Promise.reject(error instanceof LineCut ? cardLost(error.message) : error));

/**
 * The driver asks for one exchange at a time, as it would of any card, and checks each reply itself. The replies come
 * from a script that the desk has run already.
 */
async function tapFar(
  desk: Desk,
  tap: number,
  reader: string,
  opening: RelayLine[],
  sendsAhead: boolean,
): Promise<CardLink> {
  let ahead: { apdu: Uint8Array; reply: Uint8Array }[] = [];
  /** What ended the last script, to be met when its turn comes. */
  let failure: CardFailure | undefined;
  let foreseen: { foresight: Foresight; replies: Uint8Array[] } | undefined;
  const take = (script: RelayLine[], ran: Ran): void => {
    ahead = script.flatMap(({ apdu }, at) =>
      (ran.replies[at] ?? []).map((reply, frame) => ({ apdu: frame ? NEXT_FRAME : apdu, reply })),
    );
    ({ failure } = ran);
  };
  const scriptFrom = async (apdu: Uint8Array, hoped?: () => Uint8Array): Promise<RelayLine[]> => {
    if (!sendsAhead) return [{ apdu, isChained: false }];
    const script = (await foreseen?.foresight([...foreseen.replies])) ?? [];
    return (script[0] && equalBytes(script[0].apdu, apdu) ? script : [{ apdu, reply: hoped?.() }]).map(
      lineOf,
    );
  };

  const tapped = await unlessCut(desk.tap(tap, reader, opening));
  if (tapped.atr === undefined) throw tapped.failure ? cardFailure(tapped.failure) : noCard();
  take(opening, tapped);
  return {
    atr: tapped.atr,
    foresee: (foresight) => void (foreseen = { foresight, replies: [] }),
    async exchange(apdu, hoped) {
      if (ahead[0] && !equalBytes(ahead[0].apdu, apdu)) ahead = [];
      if (!ahead.length && !failure) {
        const script = await scriptFrom(apdu, hoped);
        take(script, await unlessCut(desk.run(tap, script)));
      }
      const reply = ahead.shift()?.reply;
      if (!reply) throw failure ? cardFailure(failure) : cardLost();
      foreseen?.replies.push(reply);
      return reply;
    },
    async reset() {
      foreseen = undefined;
      take([], await unlessCut(desk.reset(tap)));
      if (failure) throw cardFailure(failure);
    },
    close: async () => desk.release(tap),
  };
}

const NOTHING_YET: ReadersReport = { state: { kind: 'starting' }, tray: [] };

/** A branch desk's readers, as head office knows them. */
export class FarReaders extends EventEmitter implements Readers {
  readonly isFar = true;
  private report = NOTHING_YET;
  private taps = 0;

  /** Without `sendsAhead` each exchange is a round trip, which is of use only as a comparison. */
  constructor(
    private readonly desk: () => Desk,
    private readonly sendsAhead = true,
  ) {
    super();
  }

  get state(): PcscState {
    return this.report.state;
  }

  get tray(): TrayContents {
    return { laid: this.report.laid, list: () => this.report.tray };
  }

  hear(report = NOTHING_YET): void {
    this.report = report;
    this.emit('change');
  }

  tap(reader: string, isBrief = false): Promise<CardLink> {
    const opening = !this.sendsAhead ? [] : isBrief ? CHIP : CONTENTS;
    return tapFar(this.desk(), ++this.taps, reader, opening, this.sendsAhead);
  }
}
