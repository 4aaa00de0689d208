import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { fromHex, toHex } from '../../shared/bytes';
import { SCHEME_KEY_ROLES } from '../../shared/ipc/keys';
import { starter, TODAY } from '../../shared/testing/people';
import { openWorkstation } from '../workstation/workstation';
import { scratchFolder } from './bench';

export const ADMINISTRATOR = { name: 'Ada Admin', passphrase: 'kettle orchard viaduct' };
export const OWN_SCHEME = { ...starter, name: 'Exampleshire card' };

/** Stands where the PC/SC child would, with one reader on which a simulated card can be laid. */
class OneReader extends EventEmitter {
  generation = 0;
  state = { kind: 'ready', slots: [{ name: 'Desk reader', events: 0 }] };

  lay(card) {
    this.card = card;
    this.state = {
      kind: 'ready',
      slots: [{ name: 'Desk reader', events: this.state.slots[0].events + 1, atr: card?.atr }],
    };
    this.emit('change');
  }

  async request({ op, apdu }) {
    if (!this.card) return { error: 'Removed (0x80100069)' };
    if (op === 'transmit') return { data: toHex(await this.card.exchange(fromHex(apdu))) };
    this.card.reset();
    return { data: this.card.atr };
  }

  stop() {}
}

/** The window's side of a workstation, with all that crossed to it kept in `heard`. */
export async function windowOn(home = scratchFolder()) {
  const [heard, pcsc, saves] = [[], new OneReader(), scratchFolder()];
  const clock = { now: new Date(`${TODAY}T12:00:00`) };
  const dialog = {};
  const workstation = await openWorkstation({
    home,
    version: '0',
    pcsc,
    passphraseCost: 10,
    now: () => clock.now,
    emit: (...event) => heard.push(event),
    applyTheme() {},
    askWhereToSave: async (name) => join(saves, name),
    askWhatToOpen: async () => dialog.opens,
    printToPdf: async () => new Uint8Array(),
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
  return { home, saves, heard, clock, dialog, attempt, ask, lay, upload };
}

/** Set up, signed in as the administrator, and with its reader chosen. */
export async function liveWindow(scheme = OWN_SCHEME) {
  const window = await windowOn();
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
