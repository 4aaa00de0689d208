import { create } from 'zustand';
import type { CardImage } from '../../shared/card/image';
import type { Where } from '../../shared/conformance/rule';
import type { Dump } from '../../shared/dumps/dump';
import { MAX_DUMP_BYTES } from '../../shared/dumps/limits';
import { placeId } from '../../shared/inspect/tree';
import type { Verification } from '../../shared/ipc/checking/types';
import type { CardOnReader } from '../../shared/ipc/readers/types';
import { goTo, useShell } from '../app/store';
import { call } from '../bridge';
import type { Focus, Selection } from '../components/bytes/ByteView';
import { uploadOf } from '../components/FileButton';

export type Tab = 'summary' | 'sectors' | 'bytes' | 'conformance' | 'memory' | 'compare' | 'trace';

export type Subject =
  /** `tap` is set when it came from the reader. */
  | (Pick<Dump, 'cards' | 'skipped'> & {
      kind: 'cards';
      source: string;
      chosen: number;
      tap?: number;
      /** What the register said of it then. */
      standing?: string;
      verification?: Verification;
    })
  | { kind: 'bytes'; bytes: Uint8Array };

export interface Other {
  source: string;
  image: CardImage;
  fromRegister?: boolean;
  /** Set when it came from the reader. */
  tap?: number;
}

interface InspectState {
  subject?: Subject;
  /** What the subject is compared with. */
  other?: Other;
  tab: Tab;
  focus?: Focus;
  /** What the user last chose in the byte view. */
  selected?: Selection;
  /** Goes up whenever the byte view should begin afresh. */
  view: number;
  reading: boolean;
  /** `tap` is set when it is about the card on the reader. */
  problem?: { message: string; tap?: number };
  /** The last tap that was read, or passed over. */
  seenTap?: number;
  /** The card that has just left the reader, for whoever asks to see it again. */
  lastCard?: Subject;
}

export const useInspect = create<InspectState>(() => ({ tab: 'summary', view: 0, reading: false }));

export function show(subject: Subject, tab?: Tab): void {
  useInspect.setState((state) => ({
    subject,
    tab: tab ?? (state.subject?.kind === 'cards' && state.tab !== 'compare' ? state.tab : 'summary'),
    view: state.view + 1,
    focus: undefined,
    selected: undefined,
    other: undefined,
    lastCard: undefined,
    problem: undefined,
  }));
  goTo('inspect');
}

export function inspectImage(image: CardImage, source: string, tab?: Tab): void {
  show({ kind: 'cards', source, cards: [image], skipped: [], chosen: 0 }, tab);
}

export function showBytes({ place, aid, file, offset, length }: Where): void {
  useInspect.setState(({ view }) => ({
    tab: 'bytes',
    view: view + 1,
    focus: { place: place ?? placeId(aid, file), offset, length },
  }));
}

/** What a reading depends on that can change while the card lies on the reader. */
export function standingOf(card: CardOnReader): string | undefined {
  return 'card' in card ? `${card.kind} ${card.card.suspendedAt} ${card.card.keyVersion}` : undefined;
}

/** Gives what went wrong, if anything did. The answer is dropped if the card has gone, or something else is being shown. */
async function capture({
  pin,
  keepsTrace,
}: {
  pin?: string;
  keepsTrace?: boolean;
}): Promise<string | undefined> {
  const { tap, card } = useShell.getState().station;
  const { view, reading } = useInspect.getState();
  if (!reading) useInspect.setState({ reading: true, problem: undefined, seenTap: tap });
  goTo('inspect');
  if (reading) return undefined;
  const answer = await (card.kind === 'classic'
    ? call('classic.read')
    : pin === undefined
      ? call(keepsTrace ? 'inspect.unasked' : 'inspect.card')
      : call('inspect.withPin', pin));
  const { screen, station } = useShell.getState();
  const { tab, subject, lastCard, view: viewNow } = useInspect.getState();
  const isWanted =
    screen === 'inspect' && station.tap === tap && station.card.kind !== 'none' && view === viewNow;
  if (isWanted && answer.ok) {
    const verification = 'verification' in answer.value ? answer.value.verification : undefined;
    const cards = [{ ...answer.value, verification: undefined }];
    const standing = standingOf(station.card);
    const keepsTab = !subject && (tab === 'trace' || (lastCard && tab !== 'compare'));
    show(
      { kind: 'cards', source: 'the reader', cards, skipped: [], chosen: 0, tap, standing, verification },
      keepsTab ? tab : undefined,
    );
  } else if (isWanted && !answer.ok && pin === undefined)
    useInspect.setState({ problem: { message: answer.failure.message, tap }, subject: undefined });
  useInspect.setState({ reading: false });
  return answer.ok ? undefined : answer.failure.message;
}

export const readWithPin = (pin: string): Promise<string | undefined> => capture({ pin });

export const readCard = async (): Promise<void> => void (await capture({}));

/** A reading that nobody asked for, which must not take the place of the trace that they may have come to see. */
export const readUnasked = async (): Promise<void> => void (await capture({ keepsTrace: true }));

export async function openDump(file: File): Promise<Dump | undefined> {
  const answer = await call('inspect.file', await uploadOf(file, MAX_DUMP_BYTES));
  useInspect.setState({ problem: answer.ok ? undefined : { message: answer.failure.message } });
  return answer.ok ? answer.value : undefined;
}

export async function openFile(file: File): Promise<void> {
  const dump = await openDump(file);
  if (dump) show({ kind: 'cards', source: `${file.name} (${dump.format})`, ...dump, chosen: 0 });
  else goTo('inspect');
}
