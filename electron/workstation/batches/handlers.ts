import { Failure } from '../../../shared/errors';
import type { BATCH_CHANNELS } from '../../../shared/ipc/batches/channels';
import { PRINT_RUN, type BatchLine, type RunView } from '../../../shared/ipc/batches/types';
import type { HandlersOf } from '../../../shared/ipc/channel';
import { writeWhole } from '../../storage/text-file';
import type { Desk } from '../accounts/issuer';
import { exporting } from '../audit/exporting';
import { requireTestCard } from '../issuing/test-cards-only';
import type { Context } from '../parts';
import { printables, reportCsv } from './batch-card';
import { BatchRun } from './batch-run';

const NEXT_NAMES = 5;
const LISTED = 50;

export function batchHandlers(context: Context): HandlersOf<typeof BATCH_CHANNELS> {
  const { host, session, station } = context;
  let run: BatchRun | undefined;
  const batches = (): Desk['register']['batches'] => session.desk.register.batches;

  const view = async (id: string): Promise<RunView> => {
    const [summary] = await batches().summaries(id);
    if (!summary) throw new Failure('bad-input', 'That batch has been closed.');
    const lines = async (state: 'waiting' | 'skipped' | 'begun', limit: number): Promise<BatchLine[]> =>
      (await batches().lines(id, state, limit)).map(({ position, name, note, cardNumber }) => ({
        position,
        name,
        note,
        cardNumber,
      }));
    const [next, skippedLines, unfinishedLines] = [
      await lines('waiting', NEXT_NAMES),
      await lines('skipped', LISTED),
      await lines('begun', LISTED),
    ];
    const running = run?.batchId === id ? run : undefined;
    return {
      ...summary,
      next,
      skippedLines,
      unfinishedLines,
      lanes: running?.lanes ?? [],
      cardsPerHour: running?.cardsPerHour,
    };
  };
  const pause = async (): Promise<void> => {
    await run?.pause();
    run = undefined;
    station.lendTo(undefined);
  };
  session.on('change', () => void pause());

  return {
    'batch.list': () => batches().summaries(),
    'batch.view': view,
    'batch.start': async ({ id, readers, testCard }) => {
      const { desk } = session;
      await pause();
      await batches().schemeOf(id);
      requireTestCard(
        desk,
        readers.some((reader) => station.sourceOf(reader).physical),
        testCard,
        'Tick “These are test cards” if they are.',
      );
      await station.idle();
      const started = new BatchRun(desk, id, [...new Set(readers)], station);
      const tell = (settled: boolean): void => host.emit('lanes', { id, lanes: started.lanes, settled });
      started
        .on('progress', () => tell(false))
        .on('change', () => (session.noteActivity(), station.emit('change'), tell(true)));
      station.lendTo(started);
      run = started;
    },
    'batch.pause': pause,
    'batch.retry': () => run?.retry(),
    'batch.skip': ({ id, position }) => batches().skip(id, position, 'Skipped by hand'),
    'batch.retrySkipped': (id) => batches().retrySkipped(id),
    'batch.spoil': async ({ id, position }) => {
      const line = (await batches().lines(id, 'begun', LISTED)).find((begun) => begun.position === position);
      if (line) await session.desk.register.cards.cancel(line.cardId!, 'damaged', session.desk.actor());
    },
    'batch.report': (id) =>
      exporting(context, 'batch-report.csv', { detail: 'batch report' }, async (path) =>
        writeWhole(path, await reportCsv(session.desk, id)),
      ),
    'batch.printables': async ({ id, what, from }) => {
      await session.desk.register.audit.record(session.desk.actor(), {
        action: 'exported',
        detail: `a batch’s ${what}`,
      });
      return printables(session.desk, id, what, from, PRINT_RUN);
    },
    'batch.close': async (id) => {
      if (run?.batchId === id) await pause();
      await batches().close(id, session.desk.actor());
    },
  };
}
