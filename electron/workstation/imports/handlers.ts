import { Failure } from '../../../shared/errors';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { IMPORT_CHANNELS } from '../../../shared/ipc/imports/channels';
import type { ImportProgress, ImportView } from '../../../shared/ipc/imports/types';
import { Queue } from '../../../shared/queue';
import { writeWhole } from '../../storage/text-file';
import { exporting } from '../audit/exporting';
import { uploadedJson } from '../host';
import type { Parts } from '../parts';
import { schemeById } from '../schemes/published';
import { plainHeading } from './fields';
import { problemsCsv, recheck, stage, storeBatch, templateCsv, type Staging } from './importing';
import type { Watcher } from './in-turns';
import { applySaved, mappingFile, mappingFrom } from './mapping';
import { pageOf, viewOf } from './views';

const REPORT_EVERY_MS = 200;

export function importHandlers(parts: Parts): HandlersOf<typeof IMPORT_CHANNELS> {
  const { host, session } = parts;
  /** Kept through a lock, so that fixed rows are not lost, but never carried between practice and live. */
  const staged = new Map<string, Staging>();
  /** One at a time: checking a long file lets other requests in. */
  const queue = new Queue();
  let stopping = false;

  const current = (): Staging => {
    const staging = staged.get(session.mode);
    if (!staging) throw new Failure('bad-input', 'No file is open.');
    return staging;
  };
  /** Work may be stopped only where that leaves no file half-checked: before it is staged, or while it is stored. */
  const watcher = (mayStop: (stage: ImportProgress['stage']) => boolean): Watcher => {
    let reported = performance.now();
    stopping = false;
    return (stage, fraction) => {
      const stoppable = mayStop(stage);
      if (stopping && stoppable) throw new Failure('stopped', 'The import was stopped. Nothing was stored.');
      if (performance.now() - reported < REPORT_EVERY_MS) return;
      reported = performance.now();
      host.emit('importing', { stage, fraction, stoppable });
    };
  };
  const changing = (change: () => unknown): Promise<ImportView> =>
    queue.run(async () => {
      await change();
      await recheck(
        current(),
        session.issuer,
        watcher(() => false),
      );
      return viewOf(current());
    });
  /** Each column that it changes is remembered. */
  const remapping = (change: () => unknown): Promise<ImportView> =>
    changing(async () => {
      const { columns, mapping, scheme } = current();
      change();
      // A letter says nothing of the next file's column.
      for (const [at, { heading, field, isUnheaded }] of columns.entries())
        if (field !== mapping[at] && !isUnheaded)
          await session.issuer.register.batches.rememberHeading(scheme.id, [
            plainHeading(heading),
            field ?? '',
          ]);
    });

  return {
    'import.open': ({ scheme, file }) =>
      queue.run(async () => {
        const [{ issuer, mode }, watch] = [session, watcher(() => true)];
        const staging = await stage(file.bytes, file.name, await schemeById(issuer, scheme), issuer, watch);
        await recheck(staging, issuer, watch);
        staged.set(mode, staging);
        if (session.issuerIfOpen !== issuer)
          throw new Failure('sign-in', 'The desk changed hands while the file was read.');
        return viewOf(staging);
      }),
    'import.view': () => queue.run(async () => (staged.has(session.mode) ? viewOf(current()) : undefined)),
    'import.rows': ({ kind, from }) => queue.run(async () => pageOf(current(), kind, from)),
    'import.map': ({ column, field }) => remapping(() => current().map(column, field || undefined)),
    'import.mend': ({ cells, ...place }) => changing(() => current().mend(place, cells)),
    'import.leaveOut': ({ leftOut, ...place }) => changing(() => (current().rowAt(place).leftOut = leftOut)),
    'import.leaveOutMarked': ({ mark, leftOut }) => changing(() => current().leaveOutMarked(mark, leftOut)),
    'import.chooseSheets': (names) => changing(() => current().chooseSheets(names)),
    'import.setDateOrder': (order) => changing(() => (current().dateOrder = order)),
    'import.saveMapping': () => {
      const mapping = mappingFile(current());
      return host.saveFile(`${current().scheme.id}.columns.json`, (path) => writeWhole(path, mapping));
    },
    'import.useMapping': (file) =>
      remapping(() => applySaved(current(), mappingFrom(uploadedJson(file), file.name))),
    'import.exportProblems': () =>
      exporting(parts, 'rows-to-fix.csv', { detail: 'rows with problems' }, (path) =>
        writeWhole(path, problemsCsv(current())),
      ),
    'import.template': async (id) => {
      const scheme = await schemeById(session.issuer, id);
      return host.saveFile(`${id}-template.csv`, (path) => writeWhole(path, templateCsv(scheme)));
    },
    'import.stop': () => void (stopping = true),
    'import.discard': () => queue.run(async () => void staged.delete(session.mode)),
    'import.store': () =>
      queue.run(async () => {
        const id = await storeBatch(
          current(),
          session.issuer,
          watcher((stage) => stage === 'storing'),
        );
        staged.delete(session.mode);
        return id;
      }),
  };
}
