import { Failure } from '../../../shared/errors';
import type { BATCH_CHANNELS } from '../../../shared/ipc/batches/channels';
import { PRINT_RUN, type BatchLine, type RunView } from '../../../shared/ipc/batches/types';
import type { HandlersOf } from '../../../shared/ipc/channel';
import { Queue } from '../../../shared/queue';
import { writeWhole } from '../../storage/text-file';
import type { Issuer } from '../accounts/issuer';
import { exporting } from '../audit/exporting';
import { mendUnfixed, unfixedRows } from '../imports/unfixed';
import { requireTestCard } from '../issuing/require-test-card';
import type { Parts } from '../parts';
import { printables, reportCsv } from './batch-card';
import { BatchRun } from './batch-run';
import { batchRenewals } from './renewals';

const NEXT_NAMES = 5;
const LISTED = 50;

export function batchHandlers(parts: Parts): HandlersOf<typeof BATCH_CHANNELS> {
  const { host, session, chosenReader } = parts;
  let run: BatchRun | undefined;
  /** One at a time, so that two rows that are fixed into one person are seen to be. */
  const mending = new Queue();
  const batches = (): Issuer['register']['batches'] => session.issuer.register.batches;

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
    chosenReader.lendTo(undefined);
  };
  session.on('change', () => void pause());

  return {
    'batch.list': () => batches().summaries(),
    'batch.renewals': () => batchRenewals(session.issuer),
    'batch.view': view,
    'batch.start': async ({ id, readers, testCard }) => {
      const { issuer } = session;
      await pause();
      await batches().byId(id);
      requireTestCard(
        issuer,
        readers.some((reader) => chosenReader.sourceOf(reader).physical),
        testCard,
        'Tick “These are test cards” if they are.',
      );
      await chosenReader.idle();
      const started = new BatchRun(issuer, id, [...new Set(readers)], chosenReader);
      const tell = (settled: boolean): void => host.emit('lanes', { id, lanes: started.lanes, settled });
      started
        .on('progress', () => tell(false))
        .on('change', () => (session.noteActivity(), chosenReader.emit('change'), tell(true)));
      chosenReader.lendTo(started);
      run = started;
    },
    'batch.pause': pause,
    'batch.retry': () => run?.retry(),
    'batch.skip': ({ id, position }) => batches().skip(id, position, 'Skipped by hand'),
    'batch.retrySkipped': (id) => batches().retrySkipped(id),
    'batch.spoil': async ({ id, position }) => {
      const line = (await batches().lines(id, 'begun', LISTED)).find((begun) => begun.position === position);
      if (line) await session.issuer.register.cards.cancel(line.cardId!, 'damaged', session.issuer.actor());
    },
    'batch.unfixed': ({ id, from }) => unfixedRows(session.issuer, id, from),
    'batch.mend': ({ id, position, cells, isAnother }) =>
      mending.run(() => mendUnfixed(session.issuer, id, position, cells, isAnother)),
    'batch.removeUnfixed': ({ id, position }) =>
      batches().removeUnfixed(id, position, session.issuer.actor()),
    'batch.report': (id) =>
      exporting(parts, 'batch-report.csv', { detail: 'batch report' }, async (path) =>
        writeWhole(path, await reportCsv(session.issuer, id)),
      ),
    'batch.printables': async ({ id, what, from }) => {
      await session.issuer.register.audit.record(session.issuer.actor(), {
        action: 'exported',
        detail: `a batch’s ${what}`,
      });
      return printables(session.issuer, id, what, from, PRINT_RUN);
    },
    'batch.close': async (id) => {
      if (run?.batchId === id) await pause();
      await batches().close(id, session.issuer.actor());
    },
  };
}
