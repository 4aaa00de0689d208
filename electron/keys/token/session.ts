import type { PKCS11, Template } from 'pkcs11js';
import { fromHex, toHex, type Hex } from '../../../shared/bytes';
import type { Encipherer } from '../../crypto/cipher';
import { secureRandom } from '../../crypto/random';
import { checkValueOf } from '../master';
import { checkValue, MASTER_KEY_BYTES } from '../master-keys';
import { MASTER_CIPHERS, type MasterCipher, type TokenKey } from '../stored-master';
import { driver } from './driver';
import { unavailable } from './failures';

const KINDS = {
  '3des': { keyType: 'CKK_DES2', generate: 'CKM_DES2_KEY_GEN', cbc: 'CKM_DES3_CBC', blockSize: 8 },
  aes: { keyType: 'CKK_AES', generate: 'CKM_AES_KEY_GEN', cbc: 'CKM_AES_CBC', blockSize: 16 },
} as const;

// Each is stated, since a token's defaults may let a key be read or wrapped.
const ALLOWED = ['CKA_TOKEN', 'CKA_PRIVATE', 'CKA_SENSITIVE', 'CKA_ENCRYPT'] as const;
const FORBIDDEN = [
  'CKA_EXTRACTABLE',
  'CKA_MODIFIABLE',
  'CKA_DECRYPT',
  'CKA_SIGN',
  'CKA_VERIFY',
  'CKA_WRAP',
  'CKA_UNWRAP',
  'CKA_DERIVE',
] as const;

function identity(id: Hex, cipher: MasterCipher): Template {
  const p11 = driver();
  return [
    { type: p11.CKA_CLASS, value: p11.CKO_SECRET_KEY },
    { type: p11.CKA_KEY_TYPE, value: p11[KINDS[cipher].keyType] },
    { type: p11.CKA_ID, value: Buffer.from(fromHex(id)) },
  ];
}

/** DES ignores these bits, but a token may insist on them. */
function withOddParity(key: Uint8Array): Uint8Array {
  return key.map((byte) => (byte.toString(2).replaceAll('0', '').length % 2 ? byte : byte ^ 1));
}

/** A login to one token. Its methods throw the module's own errors. */
export class TokenSession {
  private readonly proved = new Map<string, Encipherer>();

  constructor(
    private readonly library: PKCS11,
    private readonly slot: Buffer,
    private readonly handle: Buffer,
    readonly label: string,
  ) {}

  requireAlive(): this {
    this.library.C_GetTokenInfo(this.slot);
    this.library.C_GetSessionInfo(this.handle);
    return this;
  }

  /** A key that does not give its check value would make cards that nothing can open, so it is never used. */
  encipherer({ id, checks }: TokenKey, cipher: MasterCipher): Encipherer {
    const name = `${id} ${checks[cipher]} ${cipher}`;
    const found =
      this.proved.get(name) ??
      this.find(id, cipher)
        .map((object) => this.using(object, cipher))
        .find((candidate) => checkValueOf(candidate) === checks[cipher]);
    if (!found)
      throw unavailable(
        `The token “${this.label}” does not hold the key with check value ${checks[cipher]}. It may be another token of that name, or have been reset.`,
      );
    this.proved.set(name, found);
    return found;
  }

  /** Imports `bytes`, or with none generates a key, which then has no copy anywhere. `name` is for the token's own tools. */
  addMaster(name: string, bytes?: Uint8Array): TokenKey {
    const id = toHex(secureRandom(16));
    try {
      const add = (cipher: MasterCipher): Hex => {
        this.writing((session) => this.addKey(session, id, name, cipher, bytes));
        const check = checkValueOf(this.using(this.find(id, cipher)[0]!, cipher));
        if (bytes && check !== checkValue(bytes, cipher))
          throw unavailable(
            `The token “${this.label}” does not encipher as it should with a key that it was given.`,
          );
        return check;
      };
      return { token: this.label, id, checks: { '3des': add('3des'), aes: add('aes') } };
    } catch (error) {
      this.discard(id);
      throw error;
    }
  }

  /** Only for a key that has just been added, and that nothing refers to. One that cannot be removed does no harm. */
  discard(id: Hex): void {
    try {
      const objects = MASTER_CIPHERS.flatMap((cipher) => this.find(id, cipher));
      this.writing((session) => objects.forEach((object) => this.library.C_DestroyObject(session, object)));
    } catch {
      // The failure that led here is the one to report.
    }
  }

  private addKey(session: Buffer, id: Hex, name: string, cipher: MasterCipher, bytes?: Uint8Array): void {
    const p11 = driver();
    const template = [
      ...identity(id, cipher),
      { type: p11.CKA_LABEL, value: `${name} ${cipher}` },
      ...ALLOWED.map((attribute) => ({ type: p11[attribute], value: true })),
      ...FORBIDDEN.map((attribute) => ({ type: p11[attribute], value: false })),
    ];
    if (bytes) {
      const value = Buffer.from(cipher === 'aes' ? bytes : withOddParity(bytes));
      this.library.C_CreateObject(session, [...template, { type: p11.CKA_VALUE, value }]);
    } else {
      const length = cipher === 'aes' ? [{ type: p11.CKA_VALUE_LEN, value: MASTER_KEY_BYTES }] : [];
      this.library.C_GenerateKey(session, { mechanism: p11[KINDS[cipher].generate] }, [
        ...template,
        ...length,
      ]);
    }
  }

  /** The session that makes cards is read-only. Its login covers this one too. */
  private writing(work: (session: Buffer) => void): void {
    const { CKF_SERIAL_SESSION, CKF_RW_SESSION } = driver();
    const session = this.library.C_OpenSession(this.slot, CKF_SERIAL_SESSION | CKF_RW_SESSION);
    try {
      work(session);
    } finally {
      this.library.C_CloseSession(session);
    }
  }

  private find(id: Hex, cipher: MasterCipher): Buffer[] {
    this.library.C_FindObjectsInit(this.handle, identity(id, cipher));
    try {
      return this.library.C_FindObjects(this.handle, 8);
    } finally {
      this.library.C_FindObjectsFinal(this.handle);
    }
  }

  /** Plain CBC, never the token's CMAC, which pads a short input to one block where AN10922 pads to two. */
  private using(object: Buffer, cipher: MasterCipher): Encipherer {
    const { blockSize, cbc } = KINDS[cipher];
    return {
      blockSize,
      encrypt: (data, iv = new Uint8Array(blockSize)) => {
        this.library.C_EncryptInit(
          this.handle,
          { mechanism: driver()[cbc], parameter: Buffer.from(iv) },
          object,
        );
        return Uint8Array.from(
          this.library.C_Encrypt(this.handle, Buffer.from(data), Buffer.alloc(data.length)),
        );
      },
    };
  }
}
