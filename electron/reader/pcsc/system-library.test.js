import koffi from 'koffi';
import { expect, test } from 'vitest';
import { declareTypes } from './system-library';

// From each system's own headers, for 64-bit machines.
test.each([
  ['win32', 64, 8],
  ['darwin', 61, 8],
  ...(process.platform === 'win32' ? [] : [['linux', 80, 16]]),
])('on %s a reader state is %i bytes, and a request header %i', (platform, ...sizes) => {
  const { readerState, ioRequest } = declareTypes(koffi, platform);
  expect([koffi.sizeof(readerState), koffi.sizeof(ioRequest)]).toEqual(sizes);
});
