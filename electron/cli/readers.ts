import type { Command } from 'commander';
import { messageOf } from '../../shared/errors';
import { listSlots, readerView } from '../workstation/readers/card-source';
import { define, warn } from './command';

export function addReadersCommand(program: Command): void {
  define(program.command('readers').description('list the PC/SC readers'), async (run) => {
    // No service means no readers, which is an answer: Windows stops it whenever the last one is unplugged.
    let problem: string | undefined;
    const slots = await listSlots(run.pcsc()).catch((error) => {
      warn((problem = messageOf(error)));
      return [];
    });
    const readers = slots.map((slot) => ({ ...readerView(slot), atr: slot.atr }));
    const lines = readers.map(
      ({ name, hasCard, unsuitable }) =>
        `pcsc:${name}  (${unsuitable ?? (hasCard ? 'card present' : 'no card')})`,
    );
    run.print({ readers, problem }, ...(lines.length ? lines : ['No readers found.']));
  });
}
