import type { Command } from 'commander';
import { CHIP_IDS, chipName } from '../../shared/card/chips';
import { Failure } from '../../shared/errors';
import type { Scheme } from '../../shared/scheme/scheme';
import { loadHolder, schemeOutsideRegister } from '../workstation/input-files';
import { estimate } from '../workstation/preview';
import { schemeById } from '../workstation/schemes';
import { parseChip } from '../workstation/simulated-cards';
import { define, HOLDER_HELP, SCHEME_HELP, type Run } from './command';

async function findScheme(run: Run, name: string): Promise<Scheme> {
  const found = schemeOutsideRegister(name);
  if (found) return found;
  if (run.options.practice || run.options.operator) return schemeById(await run.openDesk(), name);
  throw new Failure(
    'bad-input',
    `There is no scheme or file called “${name}”. For a published scheme, add --operator or --practice.`,
  );
}

export function addPlanCommand(program: Command): void {
  define<{ scheme: string; holder: string; chip: string; withItso?: boolean }>(
    program
      .command('plan')
      .description('estimate whether a card fits a chip')
      .requiredOption('--scheme <name|file>', SCHEME_HELP)
      .requiredOption('--holder <file>', HOLDER_HELP)
      .requiredOption('--chip <chip>', CHIP_IDS.join(', '))
      .option('--with-itso', 'count ITSO’s 1760 bytes too'),
    async (run, { scheme, holder, withItso = false, ...options }) => {
      const chip = parseChip(options.chip);
      const { obstacle, ...budget } = estimate(
        await findScheme(run, scheme),
        loadHolder(holder),
        chip,
        withItso,
      );
      const { fits, bytes, cautiousBytes, capacity } = budget;
      run.print(
        { ...budget, chip, reason: obstacle?.message },
        `${fits ? 'Fits' : 'Does not fit'} a ${chipName(chip)}${withItso ? ' with ITSO' : ''}: ` +
          `an estimated ${bytes} of ${capacity} bytes, ${cautiousBytes} at a cautious count.`,
        ...(obstacle ? [obstacle.message] : []),
      );
    },
  );
}
