import { expect, test } from 'vitest';
import { CCDA_AID } from '../../../shared/citizen/profile';
import { example, TESS } from '../../../shared/testing/people';
import { tapSimulated } from '../../reader/simulator-link';
import { everyRow } from '../../register/copy';
import { amend, chipNumber, issue, issuedCard } from '../../testing/bench';
import { itemsOf } from '../../testing/terminal';
import { verifyCard } from '../checking/verify';
import { amendCard } from '../issuing/amend';
import { changePhoto, notePrinted, recordOf } from './record';
import { saveEdit, workOutEdit, workOutUpdate } from './update';

const CONTACT = { addressLines: ['Sample Street'], email: 'tess@example.org', phone: '01632 960001' };
const services = { library: { DF01: 'L1' } };
const cardNumber = '6337100000000001';

async function issued() {
  const { issuer, card } = await issuedCard(example, { ...TESS, ...CONTACT, services });
  const { id, holderId } = await issuer.register.cards.byNumber(cardNumber);
  return {
    issuer,
    card,
    id,
    holderId,
    update: async (input) => saveEdit(issuer, await workOutUpdate(issuer, { cardNumber, ...input })),
    sync: () => amendCard(issuer, tapSimulated(card), { keep: 'record' }),
    record: () => recordOf(issuer, holderId),
  };
}

test('a record is changed with no card, and the card catches up', async () => {
  const { issuer, card, id, holderId, update, sync, record } = await issued();
  expect(await update({ phone: null, town: 'Exampleton' })).toEqual({
    personId: holderId,
    cardIsBehind: false,
    faceIsOutOfDate: false,
  });
  const before = itemsOf(card, CCDA_AID);
  expect(await update({ surname: 'Married' })).toMatchObject({ cardIsBehind: true, faceIsOutOfDate: true });
  await sync();
  expect(itemsOf(card, CCDA_AID)).toEqual({ ...before, DF33: 'Married' });
  const { details, ...state } = await record();
  expect(details).toEqual({
    ...TESS,
    ...CONTACT,
    services,
    phone: undefined,
    town: 'Exampleton',
    surname: 'Married',
  });
  expect(state).toMatchObject({ cardIsBehind: false, faceIsOutOfDate: true });
  await notePrinted(issuer, id);
  expect(await record()).toMatchObject({ faceIsOutOfDate: false });
});

test('a service that an update takes away goes from the card', async () => {
  const { issuer, card, update, sync } = await issued();
  const { length } = card.state.applications;
  expect(await update({ services: { library: null } })).toMatchObject({ cardIsBehind: true });
  expect(await verifyCard(issuer, tapSimulated(card))).toMatchObject({
    verdict: 'genuine',
    services: [],
    advice: expect.stringContaining('no longer have Library'),
  });
  await sync();
  expect(card.state.applications).toHaveLength(length - 1);
});

test('a suspended card does not catch up', async () => {
  const { issuer, id, update, sync } = await issued();
  await update({ surname: 'Married' });
  await issuer.register.cards.setSuspended(id, true, issuer.actor());
  await expect(sync()).rejects.toThrow('suspended');
});

test('a second photo puts the face out of date, though no printing was seen', async () => {
  const { issuer, record } = await issued();
  for (const [photo, faceIsOutOfDate] of [
    ['data:image/jpeg;base64,AAAA', false],
    ['data:image/jpeg;base64,BBBB', true],
  ]) {
    await changePhoto(issuer, await record(), photo);
    expect(await record()).toMatchObject({ photo, faceIsOutOfDate });
  }
});

test('amending leaves alone the off-chip fields that its file does not name', async () => {
  const { issuer, card, record } = await issued();
  await amend(issuer, card, { ...TESS, houseNumber: '2', email: 'new@example.org' });
  expect((await record()).details).toEqual({
    ...TESS,
    ...CONTACT,
    houseNumber: '2',
    email: 'new@example.org',
    services: {},
  });
});

test.each([
  [{ cardNumber: undefined }, 'cardNumber'],
  [{ cardNumber: '6337100000000009' }, 'cardNumber'],
  [{ expiry: '2040-01-01' }, 'expiry'],
  [{ surname: null }, 'surname'],
])('an update is refused for %j', async (input, field) => {
  const { update, record } = await issued();
  await expect(update(input)).rejects.toMatchObject({ code: 'bad-cardholder', problems: [{ field }] });
  expect((await record()).revision).toBe(1);
});

test('an edit is not saved over a later one, and warns of a borrower number that is another’s', async () => {
  const { issuer, holderId, update } = await issued();
  const theirs = { library: { DF01: 'L2' } };
  const other = (await issue(issuer, chipNumber(2), example, { ...TESS, services: theirs })).card;
  const stale = await workOutEdit(issuer, holderId, { services: theirs }, 'everything');
  expect(stale.sharing).toMatchObject([{ id: other.holderId, what: 'Borrower number L2' }]);
  await update({ town: 'Exampleton' });
  await expect(saveEdit(issuer, stale)).rejects.toMatchObject({ code: 'conflict' });
});

test('history has the old and new values, and goes with the person', async () => {
  const { issuer, holderId, update, record } = await issued();
  for (const town of ['Oldfable', 'Newfable', 'Newfable']) await update({ town });
  const { holders, audit, db } = issuer.register;
  expect((await record()).history.flatMap(({ changes }) => changes ?? [])).toEqual([
    { what: 'Town or city', from: 'Oldfable', to: 'Newfable' },
    { what: 'Town or city', to: 'Oldfable' },
  ]);
  expect(JSON.stringify(await audit.list({}, 99))).not.toContain('fable');
  await holders.erase(holderId, issuer.actor());
  for await (const rows of everyRow(db)) expect(JSON.stringify(rows)).not.toMatch(/fable|Testcard|960001/i);
});
