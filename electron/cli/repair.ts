import type { Command } from 'commander';
import type { RepairPlan } from '../../shared/ipc/issuing/types';
import { counted } from '../../shared/words';
import { lookAtRepair, repairCard } from '../workstation/issuing/repair';
import { define, warn } from './command';
import { issuerForWriting, report, writingCommand, type WriteOptions } from './issue';

function inWords({ rewrites, lostBytes }: RepairPlan): string[] {
  return [
    ...rewrites.map(
      ({ service, part, what, values }) =>
        `${service}, ${part}: ${what}${values ? ` It is “${values.onCard}”, and we wrote “${values.ours}”.` : ''}`,
    ),
    ...(lostBytes ? [`This uses up ${counted(lostBytes, 'byte')} of the card’s memory for good.`] : []),
  ];
}

export function addRepairCommand(program: Command): void {
  define<WriteOptions & { dryRun?: boolean; eraseStrayBytes?: boolean }>(
    writingCommand(program, 'repair', 'mend what is ours and broken on an issued card')
      .option('--dry-run', 'show what would be rewritten, and write nothing')
      .option('--erase-stray-bytes', 'also erase bytes in our files that belong to no item'),
    async (run, options) => {
      const request = { clearsStrayBytes: options.eraseStrayBytes };
      if (options.dryRun) {
        const issuer = await run.openIssuer();
        const plan = await run.withCard('repair', options, (link) => lookAtRepair(issuer, link, request));
        return run.print(
          { ...plan, digest: undefined },
          ...(plan.rewrites.length ? inWords(plan) : ['Repair would rewrite nothing.']),
          ...plan.others.map(({ service, what }) => `Left as it is, in ${service}: ${what}.`),
          ...plan.beyond.map(({ what, why }) => `Cannot be repaired: ${what} ${why}`),
        );
      }
      const issuer = await issuerForWriting(run, options);
      let worked = {};
      const onWorkedOut = (plan: RepairPlan): void => {
        if (!run.options.json) inWords(plan).forEach((line) => warn(line));
        worked = { rewrites: plan.rewrites, beyond: plan.beyond, lostBytes: plan.lostBytes };
      };
      const repaired = await run.withCard('repair', options, (link) =>
        repairCard(issuer, link, { ...request, onWorkedOut }),
      );
      report(run, repaired, worked);
    },
  );
}
