import { open } from 'node:fs/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { asciiBytes } from '../../shared/bytes';
import { Failure } from '../../shared/errors';
import { fromStored, toStored, type StoredFormat } from '../../shared/schemas';
import { secureRandom } from '../crypto/random';
import { seal, unseal } from '../crypto/seal';
import { fileFailure, writeGradually } from '../storage/text-file';
import { lock, unlock, type Locked } from './passphrase';

// A file of any size under a passphrase: a header, then pieces of JSON, each zipped and sealed. Every part follows
// its four-byte length. A piece is sealed to its place, and the last is null, so none can be moved or cut off.

const MAX_PART = 256 * 1024 * 1024;
const placeOf = (index: number): Uint8Array => asciiBytes(`piece ${index}`);

export async function writeSealed(
  path: string,
  format: StoredFormat<Locked>,
  { passphrase, cost }: { passphrase: string; cost?: number },
  fill: (add: (piece: object) => Promise<void>) => Promise<void>,
): Promise<void> {
  const key = secureRandom(32);
  const header = toStored(format, await lock(key, passphrase, format.id, cost));
  await writeGradually(
    path,
    async (append) => {
      let index = 0;
      const put = (part: Uint8Array): Promise<void> => {
        const length = Buffer.alloc(4);
        length.writeUInt32BE(part.length);
        return append(Buffer.concat([length, part]));
      };
      const add = (piece: object | null): Promise<void> =>
        put(seal(key, gzipSync(JSON.stringify(piece)), placeOf(index++)));
      await put(Buffer.from(header));
      await fill(add);
      await add(null);
    },
    { secret: true },
  );
}

/** Nothing read can be trusted to be the whole until the generator ends without failing. */
export async function* readSealed(
  path: string,
  format: StoredFormat<Locked>,
  passphrase: string,
  onProgress?: (fraction: number) => void,
): AsyncGenerator<unknown> {
  const file = await open(path).catch((error) => Promise.reject(fileFailure('read', path, error)));
  let position = 0;
  const exactly = async (length: number): Promise<Buffer> => {
    const buffer = Buffer.alloc(Math.min(length, MAX_PART));
    const { bytesRead } = await file.read(buffer, 0, buffer.length, position);
    if (bytesRead < length) throw new RangeError('The file is cut short');
    position += length;
    return buffer;
  };
  const next = async <T>(decode: (part: Buffer) => T, otherwise: string): Promise<T> => {
    try {
      return decode(await exactly((await exactly(4)).readUInt32BE()));
    } catch {
      throw new Failure('bad-input', `${path} ${otherwise}.`);
    }
  };
  try {
    const header = await next(
      (part) => JSON.parse(part.toString()) as unknown,
      `is not a Cardwright ${format.noun}`,
    );
    const key = await unlock(fromStored(format, header, path), passphrase, format.id);
    if (!key)
      throw new Failure(
        'bad-input',
        `${path} did not open: the passphrase is wrong, or the file is damaged.`,
      );
    const { size } = await file.stat();
    for (let index = 0; ; index++) {
      onProgress?.(position / size);
      const piece = await next(
        (part) => JSON.parse(gunzipSync(unseal(key, part, placeOf(index))).toString()) as unknown,
        'is damaged or cut short',
      );
      if (piece === null) return;
      yield piece;
    }
  } finally {
    await file.close();
  }
}
