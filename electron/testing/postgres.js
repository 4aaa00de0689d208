import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  chmodSync,
  chownSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const INSTALLS = '/usr/lib/postgresql';

/** Debian's layout. Under CI its absence is a failure, not a reason to leave tests out. */
export const hasPostgres = process.platform === 'linux' && (existsSync(INSTALLS) || Boolean(process.env.CI));

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** A real server of its own on loopback, with TLS and a password, in a folder that goes when it does. */
export async function startPostgres() {
  const bin = join(INSTALLS, readdirSync(INSTALLS).sort((a, b) => b - a)[0], 'bin');
  const [folder, port, password] = [
    mkdtempSync(join(tmpdir(), 'cardwright-pg-')),
    await freePort(),
    'a password for tests',
  ];
  // PostgreSQL will not run as root.
  const [uid, gid] =
    process.getuid() === 0 ? ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres']))) : [];
  if (uid) chownSync(folder, uid, gid);
  const run = (program, ...args) => execFileSync(program, args, { cwd: folder, uid, gid, stdio: 'pipe' });
  const control = (...args) => run(join(bin, 'pg_ctl'), '-D', 'data', '-l', 'log', '-w', ...args);

  writeFileSync(join(folder, 'password'), password);
  // A language's collation, as real servers have, which sorts spaces and signs differently from bytes.
  run(
    join(bin, 'initdb'),
    '-D',
    'data',
    '-U',
    'cardwright',
    '-A',
    'scram-sha-256',
    '--pwfile=password',
    '--no-sync',
    '-E',
    'UTF8',
    '--locale=C',
    '--locale-provider=icu',
    '--icu-locale=en-GB',
  );
  run(
    'openssl',
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-days',
    '2',
    '-subj',
    '/CN=localhost',
    '-addext',
    'subjectAltName=DNS:localhost,IP:127.0.0.1',
    '-keyout',
    'data/server.key',
    '-out',
    'data/server.crt',
  );
  chmodSync(join(folder, 'data', 'server.key'), 0o600);
  appendFileSync(
    join(folder, 'data', 'postgresql.conf'),
    `port = ${port}\nlisten_addresses = '127.0.0.1'\nunix_socket_directories = ''\nssl = on\nfsync = off\n`,
  );
  control('start');

  const certificatePath = join(folder, 'data', 'server.crt');
  const client = (program, args) =>
    execFileSync(join(bin, program), ['-h', '127.0.0.1', '-p', String(port), '-U', 'cardwright', ...args], {
      env: { PGPASSWORD: password },
      encoding: 'utf8',
    });
  let databases = 0;
  return {
    certificatePath,
    start: () => control('start'),
    stop: () => control('stop', '-m', 'immediate'),
    newDatabase() {
      const database = `register${++databases}`;
      client('createdb', [database]);
      return {
        host: '127.0.0.1',
        port,
        database,
        user: 'cardwright',
        password,
        certificate: readFileSync(certificatePath, 'utf8'),
      };
    },
    // Older clients do not know the \restrict lines.
    dump: ({ database }) =>
      client('pg_dump', ['--no-owner', database]).replace(/^(--|\\(un)?restrict).*\n/gm, ''),
    load: ({ database }, path) => client('psql', ['-v', 'ON_ERROR_STOP=1', '-f', path, database]),
    remove() {
      if (existsSync(join(folder, 'data', 'postmaster.pid'))) control('stop', '-m', 'immediate');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
