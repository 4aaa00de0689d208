import type { Command } from 'commander';
import { CHIP_IDS, chipName } from '../../shared/card/chips';
import { needInWords } from '../../shared/citizen/budget';
import { loadHolder } from '../workstation/issuing/holder-file';
import { estimate } from '../workstation/issuing/preview';
import { parseChip } from '../workstation/readers/simulated-cards';
import { define, HOLDER_HELP, SCHEME_HELP } from './command';
import { schemeForReading } from './schemes';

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
      const chip = parseChip(options.chip, CHIP_IDS);
      const budget = estimate(await schemeForReading(run, scheme), loadHolder(holder), chip, withItso);
      const { fits, bytes, cautiousBytes, capacity, usedBytes, obstacle } = budget;
      run.print(
        { fits, bytes, cautiousBytes, capacity, usedBytes, chip, reason: obstacle?.message },
        `${fits ? 'Fits' : 'Does not fit'} a ${chipName(chip)}${withItso ? ' with ITSO' : ''}. It ${needInWords(budget)}.`,
        ...(obstacle ? [obstacle.message] : []),
      );
    },
  );
}
