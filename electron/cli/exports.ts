import { Option, type Command } from 'commander';
import { Failure } from '../../shared/errors';
import { HOTLIST_FORMATS, type HotlistFormat } from '../../shared/ipc/cards/types';
import { KOHA_COLUMNS, USUAL_COLUMNS, type Column } from '../../shared/ipc/systems/types';
import { counted } from '../../shared/words';
import { define } from './command';
import { warn } from './terminal';

interface ChangesOptions {
  since?: string;
  format?: 'csv' | 'koha';
  column?: Column[];
  out?: string;
}

function addColumn(text: string, columns: Column[] = []): Column[] {
  const [heading, ...source] = text.split('=');
  return [...columns, [heading!, source.length ? source.join('=') : heading!]];
}

/** In Koha's, a column takes the place of the one with its heading. */
function columnsFor({ format, column }: ChangesOptions): Column[] {
  return format === 'koha' ? [...new Map([...KOHA_COLUMNS, ...(column ?? [])])] : (column ?? USUAL_COLUMNS);
}

export function addExportCommands(program: Command): void {
  define<ChangesOptions>(
    program
      .command('changes')
      .description('what has happened to people and cards, oldest first (supervisors)')
      .option('--since <cursor>', 'the cursor that the last run gave')
      .addOption(
        new Option('--format <format>', 'a CSV file, or one for Koha’s patron import').choices([
          'csv',
          'koha',
        ]),
      )
      .option(
        '--column <heading=field>',
        'a CSV column, from a field or from "fixed text"; can be repeated',
        addColumn,
      )
      .option('--out <file>', 'write to this file, whole or not at all'),
    async (run, options) => {
      const { since, out, format = options.column ? 'csv' : run.options.json ? 'json' : 'text' } = options;
      const isCsv = format === 'csv' || format === 'koha';
      if (isCsv && run.options.json && !out)
        throw new Failure('bad-input', 'CSV and JSON cannot both be printed. Add --out for the CSV.');
      const result = await run.ask(
        'command.changes',
        { format, since, columns: columnsFor(options) },
        { file: out },
      );
      if (result.erased.length)
        warn(`Erased, and to be removed from Koha by hand: ${result.erased.join(', ')}`);
      if (out)
        run.print(
          { ...result, file: out },
          `Wrote ${counted(result.count, 'row')} to ${out}.`,
          `Cursor: ${result.cursor}`,
        );
      else if (isCsv) warn(`Cursor: ${result.cursor}`);
    },
  );

  define<{ format?: HotlistFormat; out?: string }>(
    program
      .command('hotlist')
      .description('the cards that terminals should refuse (supervisors)')
      .addOption(
        new Option('--format <format>', 'card numbers unless told otherwise').choices(HOTLIST_FORMATS),
      )
      .option('--out <file>', 'write to this file, whole or not at all'),
    async (run, { format, out }) => {
      if (format && run.options.json && !out)
        throw new Failure('bad-input', 'A list and JSON cannot both be printed. Add --out for the list.');
      const count = await run.ask(
        'command.hotlist',
        format ?? (run.options.json && !out ? 'json' : 'numbers'),
        { file: out },
      );
      if (out) run.print({ count, file: out }, `Wrote ${counted(count, 'card')} to ${out}.`);
    },
  );
}
