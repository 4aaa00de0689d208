import { EventEmitter, once } from 'node:events';
import { MessageChannel } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connect } from './calls';
import { BorrowedHelpers, lendHelpers } from './remote-helper';

function acrossThreads(start) {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  const helpers = new BorrowedHelpers();
  const borrower = connect(
    port1,
    lendHelpers(start, (...news) => borrower.helperSaid(...news)),
  );
  const lender = connect(port2, { helperSaid: helpers.helperSaid });
  return (script) => helpers.start(lender, script);
}

function echo(script) {
  const child = Object.assign(new EventEmitter(), {
    send: (message) => child.emit('message', { script, ...message }),
    stop: vi.fn(() => child.emit('exit')),
  });
  return child;
}

test('a stopped helper is not heard from again, and its successor is', async () => {
  const processes = vi.fn(echo);
  const start = acrossThreads(processes);
  const first = start('first');
  const heard = vi.fn();
  first.on('message', heard).on('exit', heard).send({ id: 1 });
  first.stop();
  const second = start('second');
  second.send({ id: 2 });
  expect(await once(second, 'message')).toEqual([{ script: 'second', id: 2 }]);
  expect(heard).not.toHaveBeenCalled();
  expect(processes.mock.results.map(({ value }) => value.stop.mock.calls.length)).toEqual([1, 0]);
});

test('a helper that cannot be started says why', async () => {
  const start = acrossThreads(() => {
    throw new Error('no such program');
  });
  const [error] = await once(start('script'), 'error');
  expect(error.message).toBe('no such program');
});
