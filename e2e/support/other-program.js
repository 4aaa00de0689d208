// Another program on the same PC: it takes the card as told, says so, and lets go when its input ends.
import { once } from 'node:events';
import koffi from 'koffi';

const [reader, how] = process.argv.slice(2);
const library = koffi.load('libpcsclite.so.1');
function call(prototype, ...args) {
  const code = library.func(`long ${prototype}`)(...args);
  if (code) throw new Error(`${prototype}: ${code.toString(16)}`);
}

const [context, card] = [[0], [0]];
call('SCardEstablishContext(ulong, void *, void *, _Out_ long *)', 2, null, null, context);
const sharing = how === 'exclusively' ? 1 : 2;
call(
  'SCardConnect(long, str, ulong, ulong, _Out_ long *, _Out_ ulong *)',
  context[0],
  reader,
  sharing,
  3,
  card,
  [0],
);
if (how === 'in a transaction') call('SCardBeginTransaction(long)', card[0]);
console.log('held');
await once(process.stdin.resume(), 'end');
call('SCardDisconnect(long, ulong)', card[0], 1);
