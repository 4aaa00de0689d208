import { describe, expect, test } from 'vitest';
import { TESS } from '../../../shared/testing/holders';
import { example } from '../../../shared/testing/people';
import { blank } from '../../testing/bench';
import { liveWindow, OWN_SCHEME, windowOn } from '../../testing/live';

const holder = { ...TESS, pin: '4821' };

describe('schemes', () => {
  test('publishing makes versions, and needs a name of its own and a change', async () => {
    const { ask, upload } = await windowOn();
    await expect(ask('scheme.publish', example)).rejects.toThrow('name of its own');
    const first = await ask('scheme.publish', { ...example, name: 'Ynys Môn card' });
    expect(first).toMatchObject({ id: 'ynys-mon-card', version: 1 });
    await expect(ask('scheme.publish', first)).rejects.toThrow('Nothing has changed');
    const second = await ask('scheme.publish', { ...first, validityMonths: 12 });
    expect([second.version, (await ask('scheme.publish', first)).version]).toEqual([2, 3]);
    expect(await ask('scheme.import', upload(await ask('scheme.export', second)))).toEqual(second);
    await expect(
      ask('scheme.import', { name: 'big.json', bytes: new Uint8Array(2 ** 20 + 1) }),
    ).rejects.toThrow('1 MB');
  });

  test('room kept for ITSO is kept', async () => {
    const { issue } = await liveWindow({ ...OWN_SCHEME, keepItsoRoom: true });
    await expect(issue(blank('ev1-2k'), holder)).rejects.toThrow('counting the room kept for ITSO');
    expect(await issue(blank(), holder)).toMatchObject({ outcome: 'issued' });
  });
});
