import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';
import { fromHex, toHex } from '../../shared/bytes';
import { SCHEME_KEY_ROLES } from '../../shared/ipc/keys/types';
import { starter, TODAY } from '../../shared/testing/people';
import { openDesk } from '../office/branch/open-desk';
import { scratchFolder } from './bench';

export const ADMINISTRATOR = { name: 'Ada Admin', passphrase: 'kettle orchard viaduct' };
export const CLERK = { name: 'Cal Clerk', passphrase: 'lantern biscuit estuary' };
export const DESK_FIXTURES = fileURLToPath(new URL('fixtures/desks', import.meta.url));
export const OWN_SCHEME = { ...starter, name: 'Exampleshire card' };

/** Stands where the PC/SC child would, with readers on which simulated cards can be laid. */
class Readers extends EventEmitter {
  generation = 0;
  cards = {};
  state = {
    kind: 'ready',
    slots: ['Desk reader', 'Second reader', 'Third reader'].map((name) => ({ name, events: 0 })),
  };

  lay(card, name = 'Desk reader') {
    this.cards[name] = card;
    const slots = this.state.slots.map((slot) =>
      slot.name === name ? { name, events: slot.events + 1, atr: card?.atr } : slot,
    );
    this.state = { kind: 'ready', slots };
    this.emit('change');
  }

  async request({ op, apdu, reader }) {
    const card = this.cards[reader];
    if (!card) return { error: 'Removed (0x80100069)' };
    if (op === 'transmit') return { data: toHex(await card.exchange(fromHex(apdu))) };
    card.reset();
    return { data: card.atr };
  }

  renew() {}

  stop() {}
}

/** Stops answering after so many exchanges. */
export function failing(card, exchanges) {
  return {
    atr: card.atr,
    reset: () => card.reset(),
    exchange: (apdu) => (exchanges-- > 0 ? card.exchange(apdu) : new Uint8Array()),
  };
}

/** The window's side of a workstation, with all that crossed to it kept in `heard`. */
export async function windowOn(home = scratchFolder(), host = {}) {
  const [heard, pcsc, saves] = [[], new Readers(), scratchFolder()];
  const clock = { now: new Date(`${TODAY}T12:00:00`) };
  const dialog = {};
  const workstation = await openDesk({
    folders: { own: home },
    version: '0.1.0',
    electronVersion: '0',
    pcsc,
    passphraseCost: 10,
    now: () => clock.now,
    uptime: () => clock.uptime ?? clock.now.getTime() / 1000,
    emit: (...event) => heard.push(event),
    applyTheme() {},
    askWhereToSave: async (name) => join(saves, name),
    askWhatToOpen: async (kind) => (kind === 'file' ? dialog.opens : dialog.folder),
    printToPdf: async () => new Uint8Array(),
    ...host,
  });
  onTestFinished(() => workstation.close());

  const attempt = async (channel, request) =>
    heard[heard.push(await workstation.request(channel, request)) - 1];
  const ask = async (channel, request) => {
    const answer = await attempt(channel, request);
    if (!answer.ok) throw Object.assign(new Error(answer.failure.message), answer.failure);
    return answer.value;
  };
  const lay = async (card) => {
    pcsc.lay(card);
    await vi.waitUntil(async () => (await ask('station.view')).card.kind !== 'reading', {
      timeout: 20_000,
      interval: 2,
    });
  };
  const upload = (path) => ({ name: 'file.json', bytes: new Uint8Array(readFileSync(path)) });
  return { home, saves, heard, clock, dialog, pcsc, attempt, ask, lay, upload, close: workstation.close };
}

/** Set up, signed in as the administrator, and with its reader chosen. */
export async function liveWindow(scheme = OWN_SCHEME, host = {}) {
  const window = await windowOn(undefined, host);
  await window.ask('setup.begin', ADMINISTRATOR);
  const { id } = await window.ask('scheme.publish', scheme);
  await window.ask('keys.generate', [...SCHEME_KEY_ROLES, 'service:0007']);
  await window.ask('keys.store', { systemId: 'EXAM' });
  await window.ask('station.chooseReader', 'Desk reader');
  const issue = async (card, holder) => {
    await window.lay(card);
    return window.ask('desk.issue', { scheme: id, holder, testCard: false });
  };
  return { ...window, issue };
}

export const namesOnCards = async ({ ask }) =>
  (await ask('cards.latest', 'issued')).map((card) => card.holder.forename).sort();
