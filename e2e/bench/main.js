import { benchCards, benchExchanges } from './cards';
import { benchImport, importOnce } from './import';
import { benchSearch } from './search';
import { benchStart } from './start';

const BENCHMARKS = {
  exchanges: benchExchanges,
  cards: benchCards,
  start: benchStart,
  search: benchSearch,
  import: benchImport,
};

async function main(chosen) {
  for (const [name, run] of Object.entries(BENCHMARKS))
    if (!chosen.length || chosen.includes(name)) await run();
}

const [first, ...rest] = process.argv.slice(2);
if (first === '--import-once') importOnce(...rest);
else main(process.argv.slice(2));
