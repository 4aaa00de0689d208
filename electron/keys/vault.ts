import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { asciiBytes, fromHex, toHex } from '../../shared/bytes';
import { Failure, messageOf } from '../../shared/errors';
import { fromStored, hexBytes, toStored, type StoredFormat } from '../../shared/schemas';
import { secureRandom } from '../crypto/random';
import { seal, unseal } from '../crypto/seal';
import { jsonFrom, MEGABYTE, readBytes, writeWhole } from '../storage/text-file';
import { lock, lockedSchema, unlock, USUAL_COST } from './passphrase';
import { contentsSchema, formatFor, type Contents } from './vault-contents';

/** One random key seals the contents. Each operator, and the recovery code, has a lock that holds a copy of it. */
const fileSchema = z.object({
  locks: z.array(lockedSchema.extend({ id: z.string(), name: z.string() })),
  contents: hexBytes(),
});

type VaultFile = z.infer<typeof fileSchema>;
export type Lock = VaultFile['locks'][number];

/** A vault with its key, for a backup to seal. */
export interface VaultCopy extends VaultFile {
  key: string;
}

const FORMAT: StoredFormat<VaultFile> = {
  id: 'cardwright-vault',
  version: 2,
  noun: 'vault',
  body: fileSchema,
};
const CONTENTS = asciiBytes('cardwright vault contents');

export class DamagedVault extends Failure {
  constructor(path: string) {
    super(
      'damaged',
      `The vault ${path} is damaged. Restore a backup, from the sign-in screen or with “cardwright restore”, or set up again from a sealed export.`,
    );
  }
}

function readVaultFile(path: string): VaultFile {
  // One that cannot be read just now, or is from a newer release, is not damaged.
  const bytes = readBytes(path, MEGABYTE);
  try {
    return fromStored(FORMAT, jsonFrom(bytes, path), path);
  } catch (error) {
    throw /newer Cardwright/.test(messageOf(error)) ? error : new DamagedVault(path);
  }
}

function unsealContents(path: string, key: Uint8Array, { contents }: VaultFile): Contents {
  try {
    return contentsSchema.parse(JSON.parse(Buffer.from(unseal(key, fromHex(contents), CONTENTS)).toString()));
  } catch {
    throw new DamagedVault(path);
  }
}

/** An unlocked vault. Every change is on the disk, whole, before it takes effect. */
export class Vault {
  private constructor(
    private readonly path: string,
    private readonly key: Uint8Array,
    private readonly cost: number,
    public contents: Contents,
    public locks: Lock[],
    /** The contents as they were last read or written. They differ at every save. */
    private sealed?: string,
  ) {}

  /** Nothing is written until the first `save`. */
  static create(path: string, contents: Contents, cost = USUAL_COST): Vault {
    return new Vault(path, secureRandom(32), cost, contents, []);
  }

  /** Like `create`, it writes nothing yet. */
  static fromCopy(path: string, { key, ...rest }: VaultCopy): Vault {
    const file = fileSchema.parse(rest);
    return new Vault(
      path,
      fromHex(key),
      file.locks[0]!.cost,
      { ...unsealContents(path, fromHex(key), file), tokens: undefined },
      file.locks,
    );
  }

  /**
   * Opens a vault with the key in a copy of it. Undefined if it is another desk's. A lock that differs from the copy's in
   * one part alone is damaged, since a new passphrase changes both, and is taken from the copy.
   */
  static openWithCopy(path: string, copy: VaultCopy): { vault: Vault; hadDamagedLock: boolean } | undefined {
    const [file, key] = [readVaultFile(path), fromHex(copy.key)];
    const locks = file.locks.map(
      (lock) => copy.locks.find(({ salt, sealed }) => salt === lock.salt || sealed === lock.sealed) ?? lock,
    );
    try {
      const vault = new Vault(
        path,
        key,
        copy.locks[0]!.cost,
        unsealContents(path, key, file),
        locks,
        file.contents,
      );
      return { vault, hadDamagedLock: !isDeepStrictEqual(locks, file.locks) };
    } catch (error) {
      // An operator's id is random, unlike the recovery code's.
      if (file.locks.some(({ id, name }) => name && copy.locks.some((lock) => lock.id === id))) throw error;
      return undefined;
    }
  }

  /** The same vault, to be saved somewhere else. Like `create`, it writes nothing yet. */
  movedTo(path: string): Vault {
    return new Vault(path, this.key, this.cost, this.contents, this.locks);
  }

  /** Undefined if no lock matches or the secret is wrong. Either takes as long. */
  static async open(
    path: string,
    matches: (lock: Lock) => boolean,
    secret: string,
  ): Promise<{ vault: Vault; lockId: string } | undefined> {
    const file = readVaultFile(path);
    const found = file.locks.find(matches);
    const tried = found ?? file.locks[0];
    const key = tried && (await unlock(tried, secret, tried.id));
    if (!found || !key) return undefined;
    return {
      vault: new Vault(path, key, found.cost, unsealContents(path, key, file), file.locks, file.contents),
      lockId: found.id,
    };
  }

  /** Takes in what another program has saved. True if there was anything. */
  refresh(): boolean {
    if (!existsSync(this.path)) return false;
    const file = readVaultFile(this.path);
    if (file.contents === this.sealed) return false;
    [this.contents, this.locks, this.sealed] = [
      unsealContents(this.path, this.key, file),
      file.locks,
      file.contents,
    ];
    return true;
  }

  copy(): VaultCopy {
    // From memory, so that a file which has been damaged since sign-in does not spoil the backup.
    return {
      locks: this.locks,
      contents: this.seal({ ...this.contents, tokens: undefined }),
      key: toHex(this.key),
    };
  }

  async newLock(id: string, name: string, secret: string): Promise<Lock> {
    return { id, name, ...(await lock(this.key, secret, id, this.cost)) };
  }

  /** `putLock` takes the place of any lock with its id. */
  save(changes: Partial<Contents>, { putLock, dropLock }: { putLock?: Lock; dropLock?: string } = {}): void {
    if (this.sealed ? this.refresh() : existsSync(this.path))
      throw new Failure(
        'conflict',
        'Someone on another login has just changed this desk’s set-up. Try again.',
      );
    const contents = contentsSchema.parse({ ...this.contents, ...changes });
    const locks = [
      ...this.locks.filter(({ id }) => id !== putLock?.id && id !== dropLock),
      ...(putLock ? [putLock] : []),
    ];
    const sealed = this.seal(contents);
    writeWhole(this.path, toStored(formatFor(FORMAT, contents), { locks, contents: sealed }), {
      secret: true,
    });
    [this.contents, this.locks, this.sealed] = [contents, locks, sealed];
  }

  private seal(contents: Contents): string {
    return toHex(seal(this.key, Buffer.from(JSON.stringify(contents)), CONTENTS));
  }
}
