import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { openPostgres } from '../register/postgres';
import { issuerOn, memoryIssuer } from './bench';
import { hasPostgres, startPostgres } from './postgres';

/** For `describe.each`: each engine's name, and what opens an issuer on an empty register of it. */
export function engines() {
  if (!hasPostgres) return [['SQLite', memoryIssuer]];
  let postgres;
  beforeAll(async () => void (postgres = await startPostgres()), 60_000);
  afterAll(() => postgres?.remove());
  const shared = async () => {
    const issuer = issuerOn(await openPostgres(postgres.newDatabase()));
    onTestFinished(() => issuer.register.close());
    return issuer;
  };
  return [
    ['SQLite', memoryIssuer],
    ['PostgreSQL', shared],
  ];
}
