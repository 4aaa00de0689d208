import { EventEmitter } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../testing/bench';
import { withCard } from '../../workstation/readers/card-source';
import { adviceFor } from './faults';
import { helperOnNode } from './helper';
import { tapPcsc } from './link';
import { PcscService } from './service';
import { findSlot, whyNotForCards } from './slots';

const APDU = Uint8Array.of(0x90, 0x60, 0, 0, 0);

/** A child that behaves until `misbehave`, the body of a function of the request and its count, says otherwise. */
async function serviceWith(misbehave, atStart = `process.send({ type: 'slots', slots: [] })`) {
  const script = join(scratchFolder(), 'child.cjs');
  writeFileSync(
    script,
    `const counts = {};
    const misbehave = (op, count) => { ${misbehave} };
    process.on('message', ({ id, op }) => {
      const outcome = misbehave(op, (counts[op] = (counts[op] ?? 0) + 1));
      if (outcome !== 'silence') process.send({ type: 'reply', id, ...(outcome ? { error: outcome } : { data: '9100' }) });
    });
    setInterval(() => process.send({ type: 'alive' }), 100);
    ${atStart}`,
  );
  const service = new PcscService({
    script,
    start: helperOnNode(process.execPath),
    timeoutMs: 2500,
    retryMs: 50,
  });
  onTestFinished(() => service.stop());
  await service.settled();
  return service;
}

const recovered = (service) =>
  vi.waitFor(() => expect([service.generation > 0, service.state.kind]).toEqual([true, 'ready']), 20_000);

test.each([
  ['deadlocks', 'for (;;);', 'stopped answering'],
  ['never answers', `return 'silence'`, 'stopped answering'],
  ['crashes', 'process.exit(1)', 'being restarted'],
])('a child that %s loses the card in plain words, and is replaced', async (_, fault, reason) => {
  const service = await serviceWith(`if (op === 'transmit') { ${fault} }`);
  const link = await tapPcsc(service, 'Reader');
  await expect(link.exchange(APDU)).rejects.toMatchObject({
    code: 'card-lost',
    message: expect.stringContaining(reason),
  });
  await recovered(service);
  await expect(link.exchange(APDU)).rejects.toThrow('connection to the reader was lost');
});

test('a card that another program holds is waited for, but not for ever', async () => {
  const brief = await serviceWith(`if (count < 3) return 'Violation de partage (0x8010000b)'`);
  expect(await tapPcsc(brief, 'Reader')).toHaveProperty('exchange');
  const lasting = await serviceWith(`return 'Sharing violation.(0x8010000b)'`);
  await expect(tapPcsc(lasting, 'Reader')).rejects.toThrow('Another program is using the card');
});

test('a card that another program resets is started over', async () => {
  const service = await serviceWith(`if (op === 'transmit' && count === 1) return 'Reset (0x80100068)'`);
  const reply = await withCard({ tap: () => tapPcsc(service, 'Reader') }, (link) => link.exchange(APDU));
  expect([...reply]).toEqual([0x91, 0x00]);
});

test('a failed disconnect gets a new child, with no reader seen to go', async () => {
  const service = await serviceWith(`if (op === 'disconnect') return 'Failed (0x80100016)'`);
  const onChange = vi.fn();
  service.on('change', onChange);
  await (await tapPcsc(service, 'Reader')).close();
  expect([...(await (await tapPcsc(service, 'Reader')).exchange(APDU))]).toEqual([0x91, 0x00]);
  expect([service.generation, onChange.mock.calls]).toEqual([1, []]);
});

test('a child that keeps failing is started less and less often', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const starts = [];
  const start = () => {
    const child = Object.assign(new EventEmitter(), { stop() {} });
    starts.push(performance.now());
    setTimeout(() => child.emit('message', { type: 'fault', error: '(0x8010001d)' }));
    return child;
  };
  const service = new PcscService({ script: '', start });
  vi.advanceTimersByTime(240_000);
  service.stop();
  expect(starts.slice(1).map((at, n) => (at - starts[n]) / 1000)).toEqual(
    [1.5, 3, 6, 12, 24, 48, 60, 60].map((seconds) => expect.closeTo(seconds, 1)),
  );
});

test('a child that the system will not start is tried again', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const child = Object.assign(new EventEmitter(), { stop() {} });
  const start = vi.fn(() => child);
  start.mockImplementationOnce(() => {
    throw new Error('spawn UNKNOWN');
  });
  const service = new PcscService({ script: '', start });
  expect(service.state).toEqual({ kind: 'down', message: 'The reader helper cannot run: spawn UNKNOWN.' });
  vi.advanceTimersByTime(1500);
  child.emit('message', { type: 'slots', slots: [] });
  expect(service.state.kind).toBe('ready');
  service.stop();
});

test.each([
  ['Identiv uTrust 4711 F CL + SAM Reader [uTrust 4711 F CL Reader] (5504) 01 00', true],
  ['Identiv uTrust 4711 F CL + SAM Reader [uTrust 4711 F SAM Reader] (5504) 00 00', false],
  ['Identiv uTrust 4711 F CL + SAM Reader 0', true],
  ['Identiv uTrust 4711 F SAM Reader 0', false],
  ['ACS ACR1252 1S CL Reader [ACR1252 1S CL Reader PICC] 00 00', true],
  ['ACS ACR1252 1S CL Reader SAM 0', false],
  ['Feitian R502 SAM Combo [R502 Contactless Reader] 00 00', true],
  ['Samsung Reader 0', true],
])('“%s” takes cards: %s', (name, takesCards) => {
  expect(!whyNotForCards({ name })).toBe(takesCards);
  expect(whyNotForCards({ name, atr: '3B8180018080' })).toBeUndefined();
});

test.each([
  [{ error: 'Cannot find module', noDriver: true }, adviceFor().noDriver],
  [{ error: 'Access denied.(0x8010006a)' }, 'may not use card readers'],
  [{ error: 'Odd (0x80100013)' }, 'PC/SC error 80100013'],
])('%o is put into words', async (fault, reason) => {
  const service = await serviceWith('', `process.send(${JSON.stringify({ type: 'fault', ...fault })})`);
  expect(service.state).toEqual({ kind: 'down', message: expect.stringContaining(reason) });
});

test('SAM slots and false readers are told from readers', () => {
  const slots = [
    { name: 'ACS ACR1252 Dual Reader SAM 0', atr: '' },
    { name: 'ACS ACR1252 Dual Reader PICC 0' },
    { name: 'Windows Hello for Business 1', atr: '3B8D0180FBA000000397425446590401CF' },
    { name: 'Mystery (2)', atr: '3B9F96801FC78031' },
    { name: 'Mystery (1)', atr: '3B8180018080' },
  ];
  expect(slots.map((slot) => Boolean(whyNotForCards(slot)))).toEqual([true, false, true, true, false]);
  expect(findSlot(slots, 'acr1252')).toBe(slots[1]);
  expect(() => findSlot(slots, 'e')).toThrow('Give more of the name');
  expect(() => findSlot(slots, 'Omnikey')).toThrow('no reader called');
});
