import type { Command } from 'commander';
import { counted } from '../../shared/words';
import { keysView } from '../workstation/keys/keys-view';
import { define } from './command';

export function addKeysCommand(program: Command): void {
  define(
    program.command('keys').description('list the live keys by their check values (administrators)'),
    async (run) => {
      const { versions, transportCheck, inUse } = await keysView(await run.signIn('administrator'));
      const lines = versions.flatMap(({ version, createdAt, checks }) => [
        `Version ${version}, made ${createdAt.slice(0, 10)}: ${counted(inUse.cards[version] ?? 0, 'card')} in use`,
        ...Object.entries(checks).map(([role, check]) => `  ${check}  ${role}`),
      ]);
      run.print(
        { versions, transportCheck, inUse },
        ...(lines.length ? lines : ['No master keys yet.']),
        ...(transportCheck ? [`Transport key ${transportCheck}`] : []),
      );
    },
  );
}
