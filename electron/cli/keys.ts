import type { Command } from 'commander';
import { counted } from '../../shared/words';
import { define } from './command';

export function addKeysCommand(program: Command): void {
  define(
    program.command('keys').description('list the live keys by their check values (administrators)'),
    async (run) => {
      run.requireLive();
      const { versions, transportCheck, inUse } = await run.ask('command.keys', undefined);
      const apart = (version: number): string[] => {
        const [pins, services] = [inUse.pinsOnly[version], inUse.servicesOnly?.[version]];
        return [
          ...(pins ? [`, and ${counted(pins, 'PIN')}`] : []),
          ...(services ? [`, and a service on ${counted(services, 'card')}`] : []),
        ];
      };
      const lines = versions.flatMap(({ version, createdAt, checks }) => [
        `Version ${version}, made ${createdAt.slice(0, 10)}: ${counted(inUse.cards[version] ?? 0, 'card')} in use${apart(version).join('')}`,
        ...Object.entries(checks).map(([role, check]) => `  ${check}  ${role}`),
      ]);
      run.print(
        { versions, transportCheck, inUse },
        ...(lines.length ? lines : ['No master keys yet.']),
        ...(inUse.unfinished ? [`Not counted above: ${counted(inUse.unfinished, 'half-written card')}`] : []),
        ...(transportCheck ? [`Transport key ${transportCheck}`] : []),
      );
    },
  );
}
