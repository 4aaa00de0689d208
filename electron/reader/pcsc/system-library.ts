// The system's own PC/SC library, called through koffi. Its C types differ on each of the three systems.
import { promisify } from 'node:util';
import type Koffi from 'koffi';
import { hexNumber } from '../../../shared/bytes';
import { pcscError } from './driver';

type TypeSpec = string | ReturnType<typeof Koffi.struct>;
type Written = ReturnType<typeof Koffi.out>;

export type Handle = number | bigint;
/** A pointer that the call writes through. */
export type Out<T> = [T];

export interface ReaderState {
  reader: string;
  currentState: number;
  eventState: number;
  atrLength: number;
  atr: Uint8Array;
}

const PCSC_LITE = { library: 'libpcsclite.so.1', dword: 'ulong', handle: 'long', atr: 33, packed: false };
const SYSTEMS: Partial<Record<NodeJS.Platform, typeof PCSC_LITE>> = {
  win32: { library: 'winscard.dll', dword: 'uint32', handle: 'uintptr_t', atr: 36, packed: false },
  darwin: {
    library: '/System/Library/Frameworks/PCSC.framework/PCSC',
    dword: 'uint32',
    handle: 'int32',
    atr: 33,
    packed: true,
  },
};

/** Each call runs on a thread of Node's pool, and fails unless it returns success. */
export interface SystemLibrary {
  establishContext(scope: number, reserved: null, reserved2: null, context: Out<Handle>): Promise<void>;
  releaseContext(context: Handle): Promise<void>;
  listReaders(context: Handle): Promise<string[]>;
  getStatusChange(context: Handle, timeoutMs: number, states: ReaderState[], count: number): Promise<void>;
  connect(
    context: Handle,
    reader: string,
    sharing: number,
    protocols: number,
    card: Out<Handle>,
    protocol: Out<number>,
  ): Promise<void>;
  transmit(
    card: Handle,
    protocol: number,
    apdu: Uint8Array,
    reply: Buffer,
    length: Out<number>,
  ): Promise<void>;
  disconnect(card: Handle, disposition: number): Promise<void>;
}

export function declareTypes(
  koffi: typeof Koffi,
  platform: NodeJS.Platform,
): typeof PCSC_LITE & Record<'readerState' | 'ioRequest', TypeSpec> & { text: string } {
  const system = SYSTEMS[platform] ?? PCSC_LITE;
  const { dword } = system;
  const text = platform === 'win32' ? 'str16' : 'str';
  const readerState = (system.packed ? koffi.pack : koffi.struct)({
    reader: text,
    userData: 'void *',
    currentState: dword,
    eventState: dword,
    atrLength: dword,
    atr: koffi.array('uint8', system.atr),
  });
  return { ...system, text, readerState, ioRequest: koffi.struct({ protocol: dword, length: dword }) };
}

/** Room for 64 readers with names of the longest kind. */
const NAMES_LENGTH = 64 * 256;

export function loadSystemLibrary(koffi: typeof Koffi): SystemLibrary {
  const { library, dword, handle, text, readerState, ioRequest } = declareTypes(koffi, process.platform);
  const loaded = koffi.load(library);
  const isWide = text === 'str16';
  const wide = isWide ? 'W' : '';
  const out = (type: string): Written => koffi.out(koffi.pointer(type));
  const inOut = (type: TypeSpec): Written => koffi.inout(koffi.pointer(type));
  const declare = (
    name: string,
    ...parameters: (TypeSpec | Written)[]
  ): ((...args: unknown[]) => Promise<void>) => {
    // Where LONG has 64 bits, the code is in its lower half.
    const call = promisify(loaded.func('__stdcall', `SCard${name}`, 'uint32', parameters).async);
    return async (...args) => {
      const code = await (call as (...given: unknown[]) => Promise<number>)(...args);
      if (code) throw pcscError(hexNumber(code, 8));
    };
  };
  const listReaders = declare(`ListReaders${wide}`, handle, 'void *', 'void *', inOut(dword));
  const transmit = declare(
    'Transmit',
    handle,
    koffi.pointer(ioRequest),
    'void *',
    dword,
    'void *',
    'void *',
    inOut(dword),
  );
  return {
    establishContext: declare('EstablishContext', dword, 'void *', 'void *', out(handle)),
    releaseContext: declare('ReleaseContext', handle),
    getStatusChange: declare(`GetStatusChange${wide}`, handle, dword, inOut(readerState), dword),
    connect: declare(`Connect${wide}`, handle, text, dword, dword, out(handle), out(dword)),
    disconnect: declare('Disconnect', handle, dword),
    async listReaders(context) {
      const [names, length] = [Buffer.alloc(2 * NAMES_LENGTH), [NAMES_LENGTH]];
      await listReaders(context, null, names, length);
      const all = names.toString(isWide ? 'utf16le' : 'utf8').slice(0, length[0]);
      return all.split('\0').filter(Boolean);
    },
    transmit: (card, protocol, apdu, reply, length) =>
      transmit(card, { protocol, length: koffi.sizeof(ioRequest) }, apdu, apdu.length, null, reply, length),
  };
}
