// Each is loaded only when it runs: Playwright alone would add 40 MB to the memory that the others measure.
const BENCHMARKS = {
  exchanges: async () => (await import('./cards')).benchExchanges(),
  cards: async () => (await import('./cards')).benchCards(),
  start: async () => (await import('./start')).benchStart(),
  search: async () => (await import('./search')).benchSearch(),
  import: async () => (await import('./import')).benchImport(),
  shared: async () => (await import('./shared')).benchShared(),
  office: async () => (await import('./office')).benchOffice(),
  long: async () => (await import('./long-work')).benchLongWork(),
};

async function main(chosen) {
  if (chosen[0] === '--import-once') return (await import('./import')).importOnce(...chosen.slice(1));
  if (chosen[0] === '--long-work-once') return (await import('./long-work')).longWorkOnce(...chosen.slice(1));
  if (chosen[0] === '--office') return (await import('./office')).beOffice(...chosen.slice(1));
  const names = Object.keys(BENCHMARKS);
  if (chosen.some((name) => !names.includes(name))) {
    console.error(`The benchmarks are ${names.join(', ')}.`);
    process.exit(1);
  }
  for (const name of chosen.length ? chosen : names) await BENCHMARKS[name]();
}

main(process.argv.slice(2));
