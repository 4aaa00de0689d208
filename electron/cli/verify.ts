import type { Command } from 'commander';
import { fullName } from '../../shared/holder/cardholder';
import { headlineOf } from '../../shared/ipc/checking/types';
import { listed } from '../../shared/words';
import { verifyCard } from '../workstation/checking/verify';
import { define, READER_HELP, TRACE_HELP } from './command';
import type { CardOptions } from './run';

export function addVerifyCommand(program: Command): void {
  define<CardOptions>(
    program
      .command('verify')
      .description('say whether a card is ours, and good today')
      .requiredOption('--reader <reader>', READER_HELP)
      .option('--trace <file>', TRACE_HELP),
    async (run, options) => {
      const { card, ...verification } = await (run.hasRegister
        ? run.ask('command.verify', undefined, { card: options })
        : run.withCard('verify', options, (link) => verifyCard(undefined, link)));
      const { advice, cardNumber, services } = verification;
      run.print(
        verification,
        `${headlineOf(verification)}. ${advice}`,
        ...(cardNumber
          ? [`Card ${cardNumber}${card?.holderId ? `, issued to ${fullName(card.holder)}` : ''}`]
          : []),
        ...(services ? [`Services: ${listed(services) || 'none'}`] : []),
      );
    },
  );
}
