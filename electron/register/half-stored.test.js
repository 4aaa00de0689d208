import { expect, test } from 'vitest';
import { FREDERICK } from '../../shared/testing/holders';
import { example, TESS } from '../../shared/testing/people';
import { blank, issue, memoryIssuer } from '../testing/bench';
import { countRows } from './copy';
import { forget } from './holders';
import { writing } from './transaction';

const people = Array.from({ length: 4100 }, (_, n) => ({
  details: { ...TESS, houseNumber: String(n), services: {} },
}));

/** `between` runs once the first transaction's lines are in. */
async function storing(between) {
  const issuer = await memoryIssuer();
  const { batches, db } = issuer.register;
  let running;
  const outcome = await batches
    .create(
      'People',
      example,
      people,
      0,
      issuer.actor(),
      (stored) => void (stored === 2100 && (running = between(issuer))),
    )
    .then(
      () => 'stored',
      ({ message }) => message,
    );
  return { outcome, meanwhile: await running, lines: await countRows(db, 'batch_lines') };
}

test('a card is issued while a long batch is stored, and the batch is not seen until it is whole', async () => {
  const { meanwhile, ...rest } = await storing(async (issuer) => {
    await issue(issuer, blank(), example, FREDERICK);
    return [await issuer.register.batches.summaries(), await countRows(issuer.register.db, 'batch_lines')];
  });
  expect([meanwhile, rest]).toEqual([[[], 2000], { outcome: 'stored', lines: 4100 }]);
});

test('stopping it, or an erasure meanwhile, leaves none of its lines', async () => {
  const stopped = await storing(() => {
    throw new Error('Stopped');
  });
  const erased = await storing(({ register: { db }, actor }) =>
    writing(db, (transaction) => forget(transaction, 'someone', actor().at)),
  );
  expect([stopped, erased]).toMatchObject([
    { outcome: 'Stopped', lines: 0 },
    { outcome: expect.stringContaining('an erasure'), lines: 0 },
  ]);
});
