import { CompiledQuery, Kysely, PostgresDialect, type PostgresPool, type PostgresPoolClient } from 'kysely';
import type pg from 'pg';
import { Failure, messageOf } from '../../shared/errors';
import type { ServerView } from '../../shared/ipc/data/types';
import { DamagedRegister } from './damage';
import { migrate, type Migrating } from './migrations';
import type { Db } from './tables';
import { SENDERS, type SendAtOnce } from './transaction';

export interface Server extends ServerView {
  password: string;
  /** PEM, where the server's certificate is not from an authority that Node trusts. */
  certificate?: string;
}

const CONNECT_TIMEOUT_MS = 5000;
const IDLE_CONNECTION_MS = 15 * 60_000;
const QUERY_TIMEOUT_MS = 30_000;
/** A desk that dies in mid-change holds the others up for no longer than this. */
const ABANDONED_TRANSACTION_MS = 20_000;

function explain(error: unknown, { host }: Server): unknown {
  const { code = '' } = error as { code?: string };
  const refuse = (cause: string): Failure =>
    new Failure('register-offline', `The shared register on ${host} ${cause}.`);
  if (code.startsWith('28')) return refuse('refused the user name or the password');
  if (code === '3D000') return refuse('has no database of that name');
  if (code === '42501') return refuse('does not let this user create or change tables');
  if (code === '53100') return refuse('has a full disk');
  if (code === '42P01') return new DamagedRegister(`The shared register on ${host} has lost its tables.`);
  if (/CERT|SIGNATURE|ISSUER/.test(code))
    return refuse(`has a certificate that cannot be trusted (${messageOf(error)})`);
  if (/does not support SSL/.test(messageOf(error)))
    return refuse('does not offer TLS, which Cardwright requires');
  // Classes 08, 53 and 57 are the connection's, the server's resources and its shutdown. Others are faults of ours.
  if (error instanceof Error && 'severity' in error && !/^(08|53|57|25P03)/.test(code)) return error;
  return refuse('cannot be reached. Nothing has been lost: try again when the connection is back');
}

/** A pool whose failures are in plain words, and which drops a connection that has failed. */
async function poolFor(server: Server): Promise<PostgresPool & { sendAtOnce: SendAtOnce }> {
  // Loaded when first needed, since most desks start without it.
  const { Pool } = (await import('pg')).default;
  const { host, port, database, user, password, certificate } = server;
  const pool = new Pool({
    ...{ host, port, database, user, password },
    ssl: { ca: certificate, rejectUnauthorized: true },
    max: 4,
    pipeline: true,
    // Making a connection takes several round trips, and a clerk's cards are minutes apart.
    idleTimeoutMillis: IDLE_CONNECTION_MS,
    keepAlive: true,
    application_name: 'Cardwright',
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    query_timeout: QUERY_TIMEOUT_MS,
    idle_in_transaction_session_timeout: ABANDONED_TRANSACTION_MS,
  });
  // Unheard, these would end the program. The next query reports the fault.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  const take = (): Promise<pg.PoolClient> =>
    pool.connect().catch((error) => Promise.reject(explain(error, server)));
  return {
    end: () => pool.end(),
    async sendAtOnce(queries) {
      const client = await take();
      // After a failure, the server takes the commit for a rollback.
      const all = [CompiledQuery.raw('begin'), ...queries, CompiledQuery.raw('commit')];
      const results = await Promise.allSettled(
        all.map(({ sql, parameters }) => client.query(sql, [...parameters])),
      );
      const errors = results.map((result) => result.status === 'rejected' && explain(result.reason, server));
      client.release(Boolean(errors.at(-1)));
      const at = errors.findIndex(Boolean);
      return at < 0
        ? (results.at(-2) as PromiseFulfilledResult<pg.QueryResult>).value
        : { failedAt: at - 1, error: errors[at] };
    },
    async connect() {
      let client: pg.PoolClient | undefined = await take();
      let isFirstQuery = true;
      let lost: unknown;
      const query = async (text: string, parameters: unknown[]): Promise<pg.QueryResult> => {
        if (!client) throw lost;
        const mayRepeat = isFirstQuery;
        isFirstQuery = false;
        try {
          return await client.query(text, parameters);
        } catch (error) {
          lost = explain(error, server);
          if (!(lost instanceof Failure)) throw error;
          client.release(true);
          client = undefined;
          if (!mayRepeat) throw lost;
          // The connection may have died while it was idle. A first query only reads or begins, so it is safe to repeat.
          client = await take();
          return query(text, parameters);
        }
      };
      return { query, release: () => client?.release() } as unknown as PostgresPoolClient;
    },
  };
}

export async function openPostgres(server: Server, migrating?: Migrating): Promise<Db> {
  const pool = await poolFor(server);
  const db: Db = new Kysely({ dialect: new PostgresDialect({ pool }) });
  SENDERS.set(db, pool.sendAtOnce);
  try {
    await migrate(db, 'postgres', migrating);
    return db;
  } catch (error) {
    await db.destroy();
    throw error;
  }
}

/** Stands in for a register that could not be opened: every use of it fails as opening it did. */
export function unreachable(failure: Failure): Db {
  return new Kysely({
    dialect: new PostgresDialect({
      pool: { connect: () => Promise.reject(failure), end: async () => undefined },
    }),
  });
}
