import { benchSearch } from './search';

const BENCHMARKS = { search: benchSearch };

async function main(chosen) {
  for (const [name, run] of Object.entries(BENCHMARKS))
    if (!chosen.length || chosen.includes(name)) await run();
}

main(process.argv.slice(2));
