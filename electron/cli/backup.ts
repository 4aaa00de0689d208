import type { Command } from 'commander';
import { asFailure, Failure } from '../../shared/errors';
import { describeRestore } from '../../shared/ipc/data/describe-restore';
import { counted } from '../../shared/words';
import { previewRestore, restore } from '../workstation/data/restore';
import { PreferenceStore } from '../workstation/settings/preferences';
import { another, define } from './command';
import { warn } from './terminal';

const BACKUP_PASSPHRASE = 'The backup’s passphrase';

/** A script gives the same command whatever has become of the desk. */
function unlessBeyondSignIn(error: unknown): undefined {
  if (asFailure(error).code !== 'damaged') throw error;
}

export function addBackupCommands(program: Command): void {
  define(
    program
      .command('backup <file>')
      .description(
        'save the register and the vault, sealed with a passphrase that is asked for after yours (administrators)',
      ),
    async (run, _, file) => {
      run.requireLive();
      await run.open('administrator');
      await run.ask('command.backup', { passphrase: await run.secrets.askNew(BACKUP_PASSPHRASE) }, { file });
      run.print({ file }, `Backed up to ${file}.`);
    },
  );

  define<{ yes?: boolean; dryRun?: boolean; lastNumber?: string[] }>(
    program
      .command('restore <file>')
      .description('restore a backup; a desk that is new or damaged needs no --operator')
      .option('--dry-run', 'say what would change, and change nothing')
      .option('--yes', 'go ahead')
      .option(
        '--last-number <number>',
        'the last card number issued, or “none” since the backup; once for each scheme',
        another,
      ),
    async (run, { yes, dryRun, lastNumber }, path) => {
      if (run.options.practice)
        throw new Failure('bad-input', 'Practice has no backups. Leave out --practice.');
      const signedIn = run.options.operator
        ? await run.signIn('administrator').catch(unlessBeyondSignIn)
        : undefined;
      const request = {
        path,
        signedIn,
        passphrase: await run.secrets.ask(BACKUP_PASSPHRASE),
        lastNumbers: lastNumber,
      };
      if (yes && !dryRun) {
        const done = await restore(run.premises(), request, () => run.closeRegister());
        new PreferenceStore(run.home).update(() => ({ mode: 'live' }));
        const aside = done.setAside ? [`What was here is kept in ${done.setAside}.`] : [];
        return run.print(
          { ...done, restored: true },
          'Restored.',
          ...Object.values(describeRestore(done)).flat(),
          ...aside,
        );
      }
      const preview = await previewRestore(run.premises(), request);
      const numbers = preview.numberQuestions.map(
        ({ scheme, known }) =>
          `--last-number is needed for ${scheme}${known ? `, which had reached ${known} at least` : ''}.`,
      );
      run.print(
        { ...preview, restored: false },
        ...Object.values(describeRestore(preview)).flat(),
        ...numbers,
      );
      if (dryRun) return;
      warn('Nothing has been changed. Add --yes to restore.');
      process.exitCode = 1;
    },
  );

  define(
    program
      .command('audit')
      .description('the audit log')
      .command('verify')
      .description('check that no entry has been altered or removed (supervisors)'),
    async (run) => {
      const verdict = await run.ask('command.verifyAudit', undefined);
      run.print(
        verdict,
        verdict.sound
          ? `The log is whole: ${counted(verdict.entries, 'entry', 'entries')}, ending ${verdict.hash}.`
          : 'The log is not whole.',
      );
      if (verdict.sound) return;
      warn(`The log has been tampered with or damaged. ${verdict.problem}`);
      process.exitCode = 1;
    },
  );
}
