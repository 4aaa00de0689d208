// What a desk and head office say to each other. Head office checks every word; a desk trusts the head office it pinned.
import * as z from 'zod';
import { SIMULATED_CHIPS } from '../../shared/card/chips';
import { Failure } from '../../shared/errors';
import type { SessionView } from '../../shared/ipc/app/types';
import type { Answer, Events } from '../../shared/ipc/contract';
import type { PrintJob } from '../../shared/ipc/printing/types';
import type { Preferences } from '../../shared/ipc/settings/types';
import { LIMITS } from './limits';

export const Header = {
  release: 'cardwright-release',
  mode: 'cardwright-mode',
  /** Names one run of the desk's program, whose work head office keeps through a cut. */
  seat: 'cardwright-seat',
  ticket: 'cardwright-ticket',
  invitation: 'cardwright-invitation',
  nonce: 'cardwright-nonce',
} as const;

/** WebSocket close codes. After any other, the desk is expected back. */
export const Closing = { goodbye: 1000, stopping: 1001, refused: 1008 } as const;

const bytes = (most: number): z.ZodType<Uint8Array> =>
  z.instanceof(Uint8Array).refine(({ length }) => length <= most);
const short = z.string().max(300);
const hex = z.string().regex(/^([\dA-F]{2}){0,64}$/i);

export const readersReportSchema = z.object({
  state: z.union([
    z.object({ kind: z.literal('starting') }),
    z.object({ kind: z.literal('down'), message: z.string().max(2000) }),
    z.object({
      kind: z.literal('ready'),
      slots: z.array(z.object({ name: short, atr: hex.optional(), events: z.number() })).max(64),
    }),
  ]),
  laid: z.object({ id: short, turn: z.int() }).optional(),
  tray: z
    .array(
      z.object({
        id: short,
        chip: z.enum(SIMULATED_CHIPS),
        uid: hex.optional(),
        aids: z.array(hex).max(256),
      }),
    )
    .max(32),
});
export type ReadersReport = z.infer<typeof readersReportSchema>;

export interface RelayLine {
  apdu: Uint8Array;
  /** While the card has more of its reply to give, the desk asks for it. */
  isChained: boolean;
  /** Of the reply that lets the script go on: a digest, so that a desk cannot answer a challenge for a card. */
  digest?: Uint8Array;
}

/** A card's failure, as far as a desk is believed. */
const cardFailureSchema = z.object({
  kind: z.enum(['held', 'reset', 'no-card', 'card-lost', 'reader', 'bad-input']),
  message: z.string().max(2000),
});
export type CardFailure = z.infer<typeof cardFailureSchema>;

/** For each line that was run, the card's frames. */
const ranSchema = z.object({
  replies: z.array(z.array(bytes(4096)).max(2000)).max(2000),
  failure: cardFailureSchema.optional(),
});
export type Ran = z.infer<typeof ranSchema>;

/** The shape of the answer to each of `DeskCalls`. */
export const DESK_ANSWERS = {
  tap: ranSchema.extend({ atr: hex.optional() }),
  run: ranSchema,
  reset: ranSchema,
  chooseFile: z.boolean(),
  fetchFile: z.string().max(5000),
  savePdf: z.string().max(5000),
  upload: bytes(LIMITS.pieceBytes),
  listPrinters: z.array(z.object({ name: short, displayName: short })).max(500),
  print: z.union([z.enum(['sent', 'cancelled']), z.object({ failed: short })]),
};
type Answered<Call extends keyof typeof DESK_ANSWERS> = Promise<z.infer<(typeof DESK_ANSWERS)[Call]>>;

/** What head office asks of a desk. It chooses the number of each tap and file. */
export interface DeskCalls {
  /** The opening is not run on a memory card. With no `atr`, the failure says why there is no card. */
  tap(tap: number, reader: string, opening: RelayLine[]): Answered<'tap'>;
  run(tap: number, script: RelayLine[]): Answered<'run'>;
  reset(tap: number): Answered<'reset'>;
  chooseFile(file: number, suggestedName: string): Answered<'chooseFile'>;
  /** These two give where it was saved. */
  fetchFile(file: number): Answered<'fetchFile'>;
  savePdf(file: number): Answered<'savePdf'>;
  upload(upload: number, offset: number): Answered<'upload'>;
  listPrinters(): Answered<'listPrinters'>;
  print(job: PrintJob): Answered<'print'>;
}

/** What head office tells a desk, wanting no answer. */
export interface DeskNews {
  release(tap: number): void;
  emit<E extends keyof Events>(event: E, payload: Events[E]): void;
  session(view: SessionView, isMarked: boolean): void;
  /** It signs the same operator in again if head office is restarted soon. */
  ticket(ticket: string): void;
  chose(choices: Choices): void;
}

export type Choices = Preferences['live'];

/** The bytes of the payload's file are left out, to be asked for in pieces. */
export const uploadSchema = z.object({ id: z.int(), size: z.int().min(0) });
export type Upload = z.infer<typeof uploadSchema>;

export interface OfficeCalls {
  request(channel: string, payload: unknown, upload?: Upload): Promise<Answer<unknown>>;
  /** The next piece, or nothing at the end. */
  readFile(file: number): Promise<Uint8Array | undefined>;
}

export interface OfficeNews {
  readers(report: ReadersReport): void;
  choices(choices: Choices): void;
}

/** The part of a payload that holds an uploaded file's `bytes`, if it has one. */
export function fileIn(payload: unknown): { bytes: Uint8Array } | undefined {
  const places = [payload, (payload as { file?: unknown } | undefined)?.file] as (
    { bytes?: unknown } | undefined
  )[];
  return places.find((place): place is { bytes: Uint8Array } => place?.bytes instanceof Uint8Array);
}

/** The contract changes only when the first two parts of the version do. */
export function requireSameContract(desk: string, office: string): void {
  const [ours, theirs] = [office, desk].map(
    (release) => /^(\d{1,4})\.(\d{1,4})\./.exec(release)?.slice(1).map(Number) ?? [-1, 0],
  );
  const lead = ours![0]! - theirs![0]! || ours![1]! - theirs![1]!;
  if (!lead) return;
  throw new Failure(
    'upgrade',
    lead > 0
      ? `Head office has Cardwright ${office}, and this desk has an older release. Ask IT to upgrade this desk.`
      : `This desk has a newer Cardwright than head office, which has ${office}. Ask IT to upgrade head office.`,
  );
}

/** What head office's own key signs, to say that a certificate is the one it is using now. */
export function endorsed(nonce: string, pin: string): Buffer {
  return Buffer.from(`cardwright certificate ${nonce} ${pin}`);
}

/** Whether a request may write to a card. Those of the window all say whether it is a test card. */
export function writesCard(channel: unknown, payload: unknown): boolean {
  if (typeof channel !== 'string') return false;
  return (
    /^command\.(issue|amend|sync|rekey|repair)$/.test(channel) ||
    (channel !== 'batch.start' && Object.hasOwn(Object(payload) as object, 'testCard'))
  );
}

export class LineCut extends Failure {
  constructor() {
    super('register-offline', 'The line between this desk and head office was cut.');
  }
}
