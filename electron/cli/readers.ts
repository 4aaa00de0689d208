import type { Command } from 'commander';
import { messageOf } from '../../shared/errors';
import { listSlots, readerView } from '../workstation/readers/card-source';
import { define } from './command';
import { warn } from './terminal';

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
    const { driver } = run.pcsc();
    const asked = process.env.CARDWRIGHT_PCSC;
    if (asked && driver && asked !== driver)
      warn(`CARDWRIGHT_PCSC is pcsclite or koffi, not “${asked}”, so it is ignored.`);
    // On standard error, so that a script which reads the list line by line gets only readers.
    if (driver && !run.options.json) warn(`PC/SC driver: ${driver}`);
    run.print({ readers, problem, driver }, ...(lines.length ? lines : ['No readers found.']));
  });
}
