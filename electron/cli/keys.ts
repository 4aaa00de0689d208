import { InvalidArgumentError, Option, type Command } from 'commander';
import { Failure } from '../../shared/errors';
import { BEFORE_MOVING, GENERATED_IN_TOKEN, notInBackups, placesOf } from '../../shared/ipc/keys/places';
import {
  isProviderRole,
  SCHEME_KEY_ROLES,
  TOKEN_STATES,
  type KeyPlace,
  type KeyRole,
  type KeysView,
} from '../../shared/ipc/keys/types';
import { counted, listed } from '../../shared/words';
import { backupView } from '../workstation/data/backup';
import {
  connectToken,
  forgetToken,
  moveKeys,
  requireReady,
  storeKeys,
} from '../workstation/keys/change-keys';
import { exportKeysTo, importKeysFrom } from '../workstation/keys/key-files';
import { aesRoles, keysView } from '../workstation/keys/keys-view';
import { another, define } from './command';
import type { Run } from './run';
import { warn } from './terminal';

const FILE_PASSPHRASE = 'The file’s passphrase';
const KEEP_PROVIDER_KEYS = [
  '--keep-provider-keys',
  'keep the check key and services’ keys in the vault, to give to providers',
] as const;

/** Every command ends with the keys as they now are. */
function printKeys(
  run: Run,
  { versions, transportCheck, inUse, tokens }: KeysView,
  ...first: string[]
): void {
  const apart = (version: number): string[] => {
    const [pins, services] = [inUse.pinsOnly[version], inUse.servicesOnly?.[version]];
    return [
      ...(pins ? [`, and ${counted(pins, 'PIN')}`] : []),
      ...(services ? [`, and a service on ${counted(services, 'card')}`] : []),
    ];
  };
  const lines = versions.flatMap((one) => {
    const { version, createdAt, checks, problem } = one;
    return [
      `Version ${version}, made ${createdAt.slice(0, 10)}: ${counted(inUse.cards[version] ?? 0, 'card')} in use${apart(version).join('')}`,
      ...(tokens.length ? [`  ${placesOf(one).join('; ')}`] : []),
      ...(problem
        ? [`  Cannot be used now${tokens.some((token) => token.problem === problem) ? '' : `. ${problem}`}`]
        : []),
      ...Object.entries(checks).map(([role, check]) => `  ${check}  ${role}`),
    ];
  });
  run.print(
    { versions, transportCheck, inUse, tokens },
    ...first,
    ...(lines.length ? lines : ['No master keys yet.']),
    ...(inUse.unfinished ? [`Not counted above: ${counted(inUse.unfinished, 'half-written card')}`] : []),
    ...(transportCheck ? [`Transport key ${transportCheck}`] : []),
    ...tokens.flatMap(({ label, module, state, problem }) => [
      `Token “${label}”${module ? `, through ${module}` : ''}: ${TOKEN_STATES[state]}`,
      ...(problem ? [`  ${problem}`] : []),
    ]),
  );
}

interface MakeOptions {
  token?: string;
  vault?: boolean;
  keepProviderKeys?: boolean;
  components?: string;
  systemId?: string;
  renew?: string[];
}

function withMakeOptions(command: Command): Command {
  return command
    .option('--token <label>', 'keep them in this token; otherwise they go where the newest version is')
    .addOption(new Option('--vault', 'keep them in the vault').conflicts('token'))
    .option(...KEEP_PROVIDER_KEYS)
    .addOption(
      new Option('--components <n>', 'ask for each key’s components, in place of generating it').choices([
        '2',
        '3',
      ]),
    );
}

/** With `scheme`, the four scheme keys. Either way, those to renew and any that a published scheme is waiting for. */
async function makeKeys(run: Run, options: MakeOptions, scheme: readonly KeyRole[]): Promise<void> {
  const { token, vault, keepProviderKeys = false, components, renew = [] } = options;
  const issuer = await run.signIn('administrator');
  const { ceremony } = issuer;
  const { versions, extraRoles } = await keysView(issuer);
  const [newest] = versions;
  const held = Object.keys(newest?.checks ?? {}).filter(isProviderRole);
  const unknown = renew.find((role) => !held.some((other) => other === role));
  if (unknown !== undefined)
    throw new Failure(
      'bad-input',
      `There is no key “${unknown}” to renew. There ${held.length ? `is ${listed(held)}` : 'are none'}.`,
    );
  const awaited = extraRoles
    .map(({ role }) => role)
    .filter((role) => isProviderRole(role) && !held.includes(role));
  const roles = [...new Set([...scheme, ...(renew as KeyRole[]), ...awaited])];
  if (!roles.length)
    return printKeys(run, await keysView(issuer), 'No published scheme is waiting for a key.');

  const place: KeyPlace = { token: vault ? '' : (token ?? ceremony.usualPlace().token), keepProviderKeys };
  // Before any custodian has typed.
  if (place.token || token !== undefined) requireReady(issuer, place.token);
  const [of, aes] = [Number(components ?? 0), await aesRoles(issuer)];
  for (const role of roles) {
    if (!of) ceremony.generate(role);
    for (let number = 1; number <= of; number++) {
      const line = await run.secrets.ask(`Component ${number} of ${of} of the ${role} key`);
      const [hex = '', check = ''] = line.split(/[,/]/);
      ceremony.addComponent({ role, of, hex, check, aes: aes.includes(role) });
    }
  }
  await storeKeys(issuer, options.systemId ?? newest?.systemId ?? '', place);
  if (place.token && !of) warn(GENERATED_IN_TOKEN);
  printKeys(run, await keysView(issuer), `Made: ${listed(roles)}. Make a backup now.`);
}

function addTokenCommands(keys: Command): void {
  define<{ module?: string; remove?: boolean }>(
    keys
      .command('token <label>')
      .description(
        'connect a PKCS#11 token, or give its PIN again; the PIN is asked for after the passphrase',
      )
      .option('--module <path>', 'the supplier’s PKCS#11 library, if it is new or has moved')
      .addOption(new Option('--remove', 'forget a token that holds no keys').conflicts('module')),
    async (run, { module = '', remove }, label) => {
      const issuer = await run.signIn('administrator');
      if (remove) await forgetToken(issuer, label);
      else await connectToken(issuer, { module, label, pin: await run.secrets.ask('The token’s user PIN') });
      printKeys(run, await keysView(issuer));
    },
  );

  define<{ token: string; keepProviderKeys?: boolean; yes?: boolean }>(
    keys
      .command('move')
      .argument('<version>', 'a key version', (typed) => {
        if (!/^\d{1,3}$/.test(typed)) throw new InvalidArgumentError('It must be a number.');
        return typed;
      })
      .description('move a version’s masters from the vault into a token, for good')
      .requiredOption('--token <label>', 'a token that has been connected')
      .option(...KEEP_PROVIDER_KEYS)
      .option('--yes', 'go ahead'),
    async (run, { token, keepProviderKeys = false, yes }, version) => {
      if (!yes)
        throw new Failure(
          'bad-input',
          [...BEFORE_MOVING, 'Nothing has been changed. Add --yes to move them.'].join('\n'),
        );
      const issuer = await run.signIn('administrator');
      await moveKeys(issuer, Number(version), { token, keepProviderKeys });
      printKeys(run, await keysView(issuer));
    },
  );
}

function addFileCommands(keys: Command): void {
  define(
    keys.command('export <file>').description('save the keys as a sealed file'),
    async (run, _, file) => {
      const issuer = await run.signIn('administrator');
      await exportKeysTo(run.premises(), issuer, file, await run.secrets.askNew(FILE_PASSPHRASE));
      const { tokens } = backupView(issuer.vault.contents, issuer.now());
      if (tokens) warn(notInBackups(tokens));
      run.print({ file }, `Saved as ${file}.`);
    },
  );

  define<{ lostToken?: string }>(
    keys
      .command('import <file>')
      .description('add the versions in a sealed file that this desk lacks')
      .option(
        '--lost-token <label>',
        'put this token’s keys back in the vault, from a file made before they were moved',
      ),
    async (run, { lostToken }, file) => {
      const issuer = await run.signIn('administrator');
      await importKeysFrom(issuer, file, await run.secrets.ask(FILE_PASSPHRASE), lostToken);
      printKeys(run, await keysView(issuer));
    },
  );
}

export function addKeysCommand(program: Command): void {
  const keys = program
    .command('keys')
    .description('list the live keys, make them, or keep them in a token (administrators)');
  define(
    keys
      .command('list', { isDefault: true })
      .description('list the keys by their check values, and where each is kept'),
    async (run) => (run.requireLive(), printKeys(run, await run.ask('command.keys', undefined))),
  );
  define<MakeOptions>(
    withMakeOptions(keys.command('new').description('make a new key version, which new cards then get'))
      .option('--system-id <id>', 'up to 4 characters; otherwise it stays as it is')
      .option('--renew <key>', 'also remake “check” or “service:USID”; once for each', another),
    (run, options) => makeKeys(run, options, SCHEME_KEY_ROLES),
  );
  define<MakeOptions>(
    withMakeOptions(keys.command('add').description('make the keys that a published scheme is waiting for')),
    (run, options) => makeKeys(run, options, []),
  );
  addTokenCommands(keys);
  addFileCommands(keys);
}
