import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Queue } from './queue';

test('work runs in order, and a failure holds nothing up', async () => {
  const [queue, order] = [new Queue(), []];
  const failing = queue.run(async () => {
    await sleep(5);
    order.push('first');
    throw new Error('no');
  });
  queue.run(async () => order.push('second'));
  await expect(failing).rejects.toThrow('no');
  await queue.idle();
  expect(order).toEqual(['first', 'second']);
});
