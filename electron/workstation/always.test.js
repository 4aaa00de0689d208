// Whatever is done in whatever order, the rules in `RULES` hold. A new feature adds its actions and rules here.
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { fromHex } from '../../shared/bytes';
import { Ins } from '../../shared/card/commands';
import { CCDA_AID } from '../../shared/citizen/profile';
import { SCHEME_KEY_ROLES } from '../../shared/ipc/keys/types';
import { example } from '../../shared/testing/people';
import { Register } from '../register/register';
import { openSqlite } from '../register/sqlite';
import { chipNumber, premisesAt, scratchFolder } from '../testing/bench';
import { ADMINISTRATOR, failing, liveWindow, windowOn } from '../testing/live';
import {
  addPurse,
  addService,
  applicationOf,
  fileOf,
  itemsOf,
  listedServices,
  setItem,
} from '../testing/terminal';
import { unlockVault } from './accounts/sign-in';
import { homePath } from './data/home';
import { desksSetAside } from './data/swap';
import { readInvitation } from './office/invitation';

const SCHEME = { ...example, id: 'model', name: 'Model card' };
const passphrase = 'thimble harbour juniper';

const pick = (list, n) => list[n % list.length];
const inUse = ({ cards }) => cards.filter(({ cancelled }) => !cancelled);
const finished = (model) => inUse(model).filter(({ halfWritten }) => !halfWritten);
const closed = ({ people }) => people.filter(({ closure, erased }) => closure && !erased);
const detailsOf = (n) => ({
  forename: 'Tess',
  surname: `Model${String.fromCharCode(97 + Math.floor(n / 26), 97 + (n % 26))}`,
  dateOfBirth: `${1930 + n}-03-15`,
  houseNumber: '1',
  postcode: `ZZ${n + 1} 1ZZ`,
});

function newPerson(model) {
  return model.people[model.people.push({ details: detailsOf(model.people.length) }) - 1];
}

function noteCard(model, person, chip, { id, holderId, holder }) {
  Object.assign(person, { id: holderId, waiting: false });
  model.cards.push({ id, number: holder.cardNumber, chip, person });
}

async function refOf({ ask }, { id }) {
  return { id, revision: (await ask('holders.open', id)).revision };
}

async function issueTo(model, desk, person, existing, lifted) {
  const chip = chipNumber(++model.chips);
  await desk.lay(lifted ? failing(chip, 40) : chip);
  const request = { scheme: SCHEME.id, holder: person.details, existing, testCard: false };
  if (!lifted) return noteCard(model, person, chip, (await desk.ask('desk.issue', request)).card);
  await expect(desk.ask('desk.issue', request)).rejects.toMatchObject({ cardState: 'half-written' });
  await desk.lay(chip);
  noteCard(model, person, chip, (await desk.ask('station.view')).card.card);
  model.cards.at(-1).halfWritten = true;
}

async function finish(desk, card) {
  await desk.lay(card.chip);
  if (card.halfWritten) await desk.ask('desk.finish', { testCard: false });
  card.halfWritten = false;
}

const STRANGER = 'F40120';
const whatOthersWrote = (chip) =>
  structuredClone([
    fileOf(chip, CCDA_AID, 2),
    itemsOf(chip, CCDA_AID).DF70,
    applicationOf(chip, STRANGER),
    listedServices(chip).includes(STRANGER),
  ]);

async function signIn(desk) {
  await desk.ask('session.signIn', ADMINISTRATOR);
}

/** Each is [whether it can be done, how it is done]. `n` chooses among cards, people or backups. */
const ACTIONS = {
  issue: [() => true, (model, desk) => issueTo(model, desk, newPerson(model))],
  snatch: [() => true, (model, desk) => issueTo(model, desk, newPerson(model), undefined, true)],
  change: [
    (model) => inUse(model).length,
    async (model, desk, n) => {
      const card = pick(inUse(model), n);
      await finish(desk, card);
      const holder = (card.person.details = { ...card.person.details, houseNumber: String(n + 2) });
      await desk.ask('desk.amend', {
        cardId: card.id,
        holder,
        existing: await refOf(desk, card.person),
        testCard: false,
      });
    },
  ],
  update: [
    (model) => finished(model).length,
    async (model, desk, n) => {
      const { person } = pick(finished(model), n);
      const holder = (person.details = { ...person.details, houseNumber: `${n}a` });
      await desk.ask('holders.update', { existing: await refOf(desk, person), holder });
    },
  ],
  sync: [
    (model) => inUse(model).length,
    async (model, desk, n) => {
      const card = pick(inUse(model), n);
      await finish(desk, card);
      const syncing = desk.ask('desk.sync', { cardId: card.id, testCard: false });
      if (card.suspended) return expect(syncing).rejects.toThrow('This card is suspended');
      await syncing;
      expect(itemsOf(card.chip, CCDA_AID).DF56).toBe(card.person.details.houseNumber);
      expect(await desk.ask('holders.open', card.person.id)).toMatchObject({ cardIsBehind: false });
    },
  ],
  suspendOrReinstate: [
    (model) => finished(model).length,
    async (model, { ask }, n) => {
      const card = pick(finished(model), n);
      card.suspended = !card.suspended;
      await ask(card.suspended ? 'cards.suspend' : 'cards.reinstate', card.id);
    },
  ],
  closeByList: [
    (model) => finished(model).length,
    async (model, { ask }, n) => {
      const card = pick(finished(model), n);
      await ask('lists.apply', { name: card.id, reason: 'deceased', people: [card.person.id] });
      card.person.closure = card;
      card.cancelled = true;
    },
  ],
  undoClosing: [
    (model) => closed(model).length,
    async (model, { ask }, n) => {
      const person = pick(closed(model), n);
      const list = (await ask('lists.applied')).find(({ name }) => name === person.closure.id);
      await (n % 2 ? ask('lists.undo', list.id) : ask('holders.reopen', person.id));
      person.closure.cancelled = false;
      person.closure = undefined;
    },
  ],
  othersWrite: [
    (model) => inUse(model).some(({ halfWritten, theirs }) => !halfWritten && !theirs),
    async (model, _, n) => {
      const card = pick(
        inUse(model).filter(({ halfWritten, theirs }) => !halfWritten && !theirs),
        n,
      );
      await addPurse(card.chip, CCDA_AID, 2, n);
      await setItem(card.chip, CCDA_AID, 'DF70', `theirs ${n}`);
      await addService(card.chip, '8001', STRANGER);
      card.theirs = whatOthersWrote(card.chip);
    },
  ],
  snatchAChange: [
    (model) => finished(model).length,
    async (model, desk, n) => {
      const card = pick(finished(model), n);
      const { services, ...details } = card.person.details;
      const holder = services ? details : { ...details, services: { library: { DF01: 'L1' } } };
      await desk.lay(failing(card.chip, 34 + 2 * n));
      const existing = await refOf(desk, card.person);
      const { failure } = await desk.attempt('desk.amend', {
        cardId: card.id,
        holder,
        existing,
        testCard: false,
      });
      if (failure?.cardState !== 'unchanged') card.person.details = holder;
      card.halfWritten = failure?.cardState === 'half-written';
    },
  ],
  repair: [
    (model) => finished(model).length,
    async (model, desk, n) => {
      const card = pick(finished(model), n);
      const [file, cardId] = [fileOf(card.chip, CCDA_AID, 1), card.id];
      const sound = file.data;
      file.data = `E07F${sound.slice(4)}`;
      await desk.lay(card.chip);
      const { failure, value } = await desk.attempt('desk.lookAtRepair', { cardId });
      expect(Boolean(failure), 'only a suspended card is refused').toBe(Boolean(card.suspended));
      if (failure) return void (file.data = sound);
      const exchange = card.chip.exchange.bind(card.chip);
      // Every other time, it is lifted as its file is written.
      let isGone = false;
      const lifted = (apdu) => {
        isGone ||= apdu[1] === Ins.WriteData;
        return isGone ? new Uint8Array() : exchange(apdu);
      };
      if (n % 2) await desk.lay({ ...failing(card.chip, 0), exchange: lifted });
      const answer = await desk.attempt('desk.repair', { cardId, digest: value.digest, testCard: false });
      card.halfWritten = Boolean(n % 2);
      if (n % 2) expect(answer.failure.cardState).toBe('half-written');
      else expect(fileOf(card.chip, CCDA_AID, 1).data).toBe(sound);
    },
  ],
  rekey: [
    (model) => inUse(model).length,
    async (model, desk, n) => {
      const card = pick(inUse(model), n);
      await finish(desk, card);
      await desk.ask('desk.rekey', { cardId: card.id, testCard: false });
      expect(card.chip.state.cardLevel.keys[0].version).toBe(model.keys[0].version);
    },
  ],
  replace: [
    (model) => inUse(model).length,
    async (model, desk, n) => {
      const old = pick(inUse(model), n);
      await issueTo(model, desk, old.person, { ...(await refOf(desk, old.person)), reason: 'lost' });
      old.cancelled = true;
    },
  ],
  cancel: [
    (model) => inUse(model).length,
    async (model, { ask }, n) => {
      const card = pick(inUse(model), n);
      await ask('cards.cancel', { id: card.id, reason: 'stolen' });
      card.cancelled = true;
    },
  ],
  erase: [
    ({ people }) => people.some(({ erased }) => !erased),
    async (model, { ask }, n) => {
      const person = pick(
        model.people.filter(({ erased }) => !erased),
        n,
      );
      if (person.id) await ask('holders.erase', person.id);
      else {
        const [{ batchId, position }] = await ask('holders.searchWaiting', person.details.surname);
        await ask('holders.eraseWaiting', { batchId, position });
      }
      Object.assign(person, { erased: true, waiting: false });
      for (const card of model.cards) card.cancelled ||= card.person === person;
    },
  ],
  import: [
    () => true,
    async (model, { ask }) => {
      const people = [newPerson(model), newPerson(model)];
      const rows = people.map((person) => ((person.waiting = true), Object.values(person.details).join()));
      const bytes = new TextEncoder().encode(['Forename,Surname,DOB,House,Postcode', ...rows].join('\n'));
      await ask('import.open', { scheme: SCHEME.id, file: { name: 'people.csv', bytes } });
      await ask('import.store');
    },
  ],
  runBatch: [
    ({ people }) => people.some(({ waiting }) => waiting),
    async (model, { ask, lay, pcsc }) => {
      const { id } = (await ask('batch.list')).find(({ total, done }) => done < total);
      const chip = chipNumber(++model.chips);
      await lay(undefined);
      await ask('batch.start', { id, readers: ['Desk reader'], testCard: false });
      pcsc.lay(chip);
      await vi.waitUntil(async () => (await ask('batch.view', id)).lanes[0].signals, {
        timeout: 20_000,
        interval: 2,
      });
      await ask('batch.pause');
      await lay(chip);
      const { card } = (await ask('station.view')).card;
      const person = model.people.find(({ details }) => details.surname === card.holder.surname);
      expect(person.waiting, 'a batch gives cards only to those who are waiting').toBe(true);
      noteCard(model, person, chip, card);
    },
  ],
  publish: [
    () => true,
    (model, { ask }) => ask('scheme.publish', { ...SCHEME, validityMonths: 100 + ++model.published }),
  ],
  newKeys: [
    () => true,
    async (model, { ask }) => {
      await ask('keys.generate', SCHEME_KEY_ROLES);
      const { version, checks } = (await ask('keys.store', { systemId: '' })).versions[0];
      model.keys.unshift({ version, checks });
    },
  ],
  backUp: [
    () => true,
    async (model, desk) => model.backups.push(await desk.ask('backup.make', { passphrase })),
  ],
  admitDesk: [
    () => true,
    async (model, desk) => {
      const [name, credential] = [`Branch ${model.desks.length}`, `credential ${model.desks.length}`];
      const { secret } = readInvitation((await desk.ask('office.invite', { name })).invitation);
      const register = new Register(
        await openSqlite(homePath.liveRegister(desk.home), desk.registerKey),
        desk.registerKey,
      );
      const { id } = await register.desks
        .join(secret, credential, desk.clock.now.toISOString())
        .finally(() => register.close());
      model.desks.push({ id, state: 'joined' });
    },
  ],
  revokeDesk: [
    ({ desks }) => desks.some(({ state }) => state === 'joined'),
    async ({ desks }, { ask }, n) => {
      const desk = pick(
        desks.filter(({ state }) => state === 'joined'),
        n,
      );
      await ask('office.revoke', desk.id);
      desk.state = 'revoked';
    },
  ],
  restore: [
    ({ backups }) => backups.length,
    async (model, desk, n) => {
      desk.dialog.opens = pick(model.backups, n);
      await desk.ask('backup.restore', { passphrase });
      await signIn(desk);
    },
  ],
  loseRegister: [
    () => true,
    async (model, desk) => {
      // What came after the last backup cannot be known, so there is one.
      model.backups.push((desk.dialog.opens = await desk.ask('backup.make', { passphrase })));
      await desk.ask('session.signOut');
      rmSync(homePath.liveRegister(desk.home));
      await desk.ask('backup.restoreToNewDesk', { passphrase, lastNumbers: ['none'] });
      await signIn(desk);
    },
  ],
  restart: [
    () => true,
    async (model, desk) => {
      await desk.close();
      Object.assign(desk, await windowOn(desk.home, desk.host));
      await signIn(desk);
    },
  ],
};

const RULES = {
  'a card number is given once': ({ cards }) =>
    expect(new Set(cards.map(({ number }) => number)).size).toBe(cards.length),
  'a cancelled or suspended card stays so until that is undone, and no other is lost': async (
    model,
    { ask },
  ) => {
    const numbers = (cards) =>
      cards.map((card) => card.number ?? card.cardNumber ?? card.holder.cardNumber).sort();
    expect(numbers(await ask('cards.hotlist'))).toEqual(
      numbers(model.cards.filter(({ cancelled, suspended }) => cancelled || suspended)),
    );
    const live = (
      await Promise.all(['issued', 'writing', 'amending'].map((status) => ask('cards.latest', status)))
    ).flat();
    expect(numbers(live)).toEqual(numbers(inUse(model)));
  },
  'an erased person stays erased, and no other is lost': async ({ people }, { ask }) => {
    for (const { details, erased, waiting } of people) {
      const found = [
        await ask('holders.search', details.surname),
        await ask('holders.searchWaiting', details.surname),
      ];
      expect(found.map(({ length }) => length)).toEqual(erased ? [0, 0] : waiting ? [0, 1] : [1, 0]);
    }
  },
  'nor are they in a desk that was set aside': async ({ people }, { home, registerKey }) => {
    for (const folder of desksSetAside(home).filter((aside) => existsSync(join(aside, 'register.db')))) {
      const { holders, db } = new Register(
        await openSqlite(join(folder, 'register.db'), registerKey),
        registerKey,
      );
      for (const { details } of people.filter(({ erased }) => erased))
        expect([
          await holders.search(details.surname, 1),
          await holders.searchWaiting(details.surname, 1),
        ]).toEqual([[], []]);
      await db.destroy();
    }
  },
  'a record is as it was last left, open or closed': async ({ people }, { ask }) => {
    for (const { id, details, closure } of people.filter(({ id, erased }) => id && !erased)) {
      const record = await ask('holders.open', id);
      expect([record.details, record.closed]).toEqual([{ services: {}, ...details }, closure && 'deceased']);
    }
  },
  'what others wrote stays': ({ cards }) => {
    for (const { chip, theirs } of cards.filter((card) => card.theirs && !card.halfWritten))
      expect(whatOthersWrote(chip)).toEqual(theirs);
  },
  'a revoked desk stays revoked, and no other is shut out': async ({ desks }, { ask }) =>
    expect(new Set((await ask('office.desks')).map(({ id, state }) => ({ id, state })))).toEqual(
      new Set(desks),
    ),
  'a key version is never lost': async ({ keys }, { ask }) =>
    expect((await ask('keys.view')).versions).toMatchObject(keys),
  'the log is whole': async (_, { ask }) => expect(await ask('audit.verify')).toMatchObject({ sound: true }),
};

const commands = Object.entries(ACTIONS).map(([name, [isPossible, act]]) =>
  fc.nat(20).map((n) => ({
    check: (model) => Boolean(isPossible(model)),
    toString: () => `${name} ${n}`,
    async run(model, desk) {
      desk.clock.now = new Date(desk.clock.now.getTime() + 1000);
      await act(model, desk, n);
      for (const [rule, holds] of Object.entries(RULES)) {
        try {
          await holds(model, desk);
        } catch (error) {
          throw new Error(`Broken: ${rule}`, { cause: error });
        }
      }
    },
  })),
);

async function setUp() {
  const saves = scratchFolder();
  let files = 0;
  const host = { askWhereToSave: async () => join(saves, String(++files)) };
  const window = await liveWindow(SCHEME, host);
  const { vault } = await unlockVault(premisesAt(window.home), ADMINISTRATOR.name, ADMINISTRATOR.passphrase);
  const keys = (await window.ask('keys.view')).versions.map(({ version, checks }) => ({ version, checks }));
  return {
    model: { people: [], cards: [], backups: [], desks: [], keys, chips: 0, published: 0 },
    real: { ...window, host, registerKey: fromHex(vault.contents.registerKey) },
  };
}

test('the rules hold after every step', async () => {
  const { SEED = 13, RUNS = 10 } = process.env;
  await fc.assert(
    fc.asyncProperty(fc.commands(commands, { maxCommands: 40, size: 'max' }), async (steps) => {
      const state = await setUp();
      await fc.asyncModelRun(() => state, steps).finally(() => state.real.close());
    }),
    { seed: Number(SEED), numRuns: Number(RUNS), endOnFailure: true },
  );
}, 600_000);
