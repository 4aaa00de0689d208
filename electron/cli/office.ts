import type { Command } from 'commander';
import { version } from '../../package.json';
import { momentOf } from '../../shared/dates';
import { Failure } from '../../shared/errors';
import { tidy } from '../../shared/holder/text';
import { INVITATION_HOURS, type DeskView } from '../../shared/ipc/office/types';
import { changeAddress, joinOffice, requireMembership } from '../office/branch/join';
import { addressesInWords, leave, parseAddresses, type Membership } from '../office/branch/membership';
import { isBranch } from '../workstation/data/standing';
import { holdsInvitation } from '../workstation/office/invitation';
import { makeSecretFile, withdrawSecretFile } from '../workstation/office/secret-file';
import { PreferenceStore } from '../workstation/settings/preferences';
import { define } from './command';
import type { ServeFlags } from './office-serve';
import type { Run } from './run';
import { warn } from './terminal';

async function deskCalled(run: Run, name: string): Promise<DeskView> {
  const desks = await run.ask('office.desks', undefined);
  const desk = desks.find(
    (known) => known.state !== 'revoked' && known.name.toLowerCase() === tidy(name).toLowerCase(),
  );
  if (desk) return desk;
  throw new Failure(
    'bad-input',
    `No desk called “${name}” has joined or been invited. “cardwright office desks” lists them.`,
  );
}

function deskInWords({ name, state, expiresAt, revokedAt, lastSeenAt, release, isMarked }: DeskView): string {
  const standing = {
    invited:
      expiresAt > new Date().toISOString()
        ? `invited until ${momentOf(expiresAt)}`
        : 'its invitation has expired',
    joined: lastSeenAt ? `last seen ${momentOf(lastSeenAt)}, with release ${release}` : 'joined',
    revoked: `revoked ${revokedAt && momentOf(revokedAt)}`,
  };
  return `${name}: ${standing[state]}${isMarked ? '; marked for keys and backups' : ''}`;
}

function addHeadOfficeCommands(office: Command): void {
  define<ServeFlags>(
    office
      .command('serve')
      .description('be head office, until it is stopped')
      .requiredOption('--port <n>', 'the port to listen on; 0 takes any that is free')
      .option('--host <address>', 'the address to listen on; 0.0.0.0 is all of them', '127.0.0.1')
      .option('--secret-file <file>', 'unlock with this in place of --operator; see “office secret”')
      .option('--certificate <file>', 'the council’s own certificate, as PEM')
      .option('--key <file>', 'that certificate’s private key, as PEM'),
    async (run, flags) => (await import('./office-serve')).serveUntilStopped(run, flags),
  );

  define<{ withdraw?: boolean }>(
    office
      .command('secret [file]')
      .description('make the file that unlocks head office at boot, ending any earlier one (administrators)')
      .option('--withdraw', 'end the present one, and make no other'),
    async (run, { withdraw }, file) => {
      if (!file === !withdraw) throw new Failure('bad-input', 'Give either a file to make, or --withdraw.');
      const issuer = await run.signIn('administrator');
      await (withdraw ? withdrawSecretFile(issuer) : makeSecretFile(issuer, run.home, file));
      run.print(
        { file },
        withdraw
          ? 'No secret file opens the vault now.'
          : `Made ${file}. With the data folder it opens every key: let only the service read it, and keep it out of backups.`,
      );
    },
  );

  define<{ minutes?: string }>(
    office
      .command('invite <desk>')
      .description('make a one-time invitation for a branch desk (administrators)')
      .option('--minutes <n>', `how long it lasts; ${INVITATION_HOURS} hours unless told otherwise`),
    async (run, { minutes }, name) => {
      if (minutes !== undefined && !/^\d{1,6}$/.test(minutes))
        throw new Failure('bad-input', '--minutes takes a whole number.');
      const invited = await run.ask('office.invite', {
        name,
        minutes: minutes ? Number(minutes) : undefined,
      });
      // Apart, so that the invitation alone can be piped to `office join`.
      if (!run.options.json)
        warn(
          `For ${invited.desk}. It works once, until ${momentOf(invited.expiresAt)}. Any earlier one for that name has ended.`,
        );
      run.print(invited, invited.invitation);
    },
  );

  define(office.command('desks').description('list the branch desks (administrators)'), async (run) => {
    const desks = await run.ask('office.desks', undefined);
    run.print({ desks }, ...(desks.length ? desks.map(deskInWords) : ['No desk has been invited.']));
  });

  define(
    office
      .command('revoke <desk>')
      .description('shut a desk out at once, or withdraw its invitation (administrators)'),
    async (run, _, given) => {
      const { id, name } = await deskCalled(run, given);
      await run.ask('office.revoke', id);
      run.print({ desk: name, revoked: true }, `${name} is revoked.`);
    },
  );

  define<{ off?: boolean }>(
    office
      .command('mark <desk>')
      .description('let administrators work on keys and backups from a desk (administrators)')
      .option('--off', 'take that away'),
    async (run, { off }, given) => {
      const { id, name } = await deskCalled(run, given);
      await run.ask('office.mark', { id, isMarked: !off });
      run.print(
        { desk: name, isMarked: !off },
        `Keys and backups can ${off ? 'no longer' : 'now'} be worked on from ${name}.`,
      );
    },
  );
}

function addBranchCommands(office: Command): void {
  const printJoined = (run: Run, { deskName, addresses }: Membership, more = ''): void => {
    const address = addressesInWords(addresses);
    run.print(
      { desk: deskName, address, mode: run.mode },
      `This is ${deskName}, a branch of the head office at ${address}${run.options.practice ? ', for practice' : ''}.${more}`,
    );
  };

  define(
    office
      .command('join <host:port>')
      .description('make this data folder a branch desk; the invitation is read from standard input'),
    async (run, _, address) => {
      parseAddresses(address);
      const wasJoined = isBranch(run.home, run.mode);
      const membership = await joinOffice(
        run.home,
        run.mode,
        version,
        address,
        await run.secrets.askForAll('The invitation', holdsInvitation),
      );
      if (run.mode === 'live') new PreferenceStore(run.home).update(() => ({ mode: 'live' }));
      if (wasJoined) warn('This folder was another desk until now. Have an administrator revoke that one.');
      printJoined(run, membership);
    },
  );

  define(
    office.command('status').description('at a branch desk, check the line to head office'),
    async (run) => {
      const membership = requireMembership(run.home, run.mode);
      const { officeAnswerer } = await import('./office-answerer');
      await (await officeAnswerer(run.home, run.mode)).close?.();
      printJoined(run, membership, ' The line is up.');
    },
  );

  define(
    office.command('address <host:port>').description('tell a branch desk that its head office has moved'),
    async (run, _, address) => printJoined(run, await changeAddress(run.home, run.mode, address)),
  );

  define(office.command('leave').description('stop being a branch desk'), (run) => {
    if (!isBranch(run.home, run.mode)) requireMembership(run.home, run.mode);
    leave(run.home, run.mode);
    run.print(
      { left: true },
      'This is no longer a branch desk. Ask an administrator to revoke it at head office too.',
    );
  });
}

export function addOfficeCommands(program: Command): void {
  const office = program.command('office').description('head office, and branch desks that hold no keys');
  addHeadOfficeCommands(office);
  addBranchCommands(office);
}
