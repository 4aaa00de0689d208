import { chunks, concat, equalBytes, roundUp, xor } from '../../shared/bytes';
import type { CommsMode } from '../../shared/card/rights';
import { Status } from '../../shared/card/status';
import { crc16, crc32 } from '../../shared/crc';
import type { CardKey } from '../crypto/card-key';
import { cipherFor, lastBlock, zeroPad, type Cipher } from '../crypto/cipher';
import { cmac, legacyMac } from '../crypto/mac';
import { refuseUnless } from './protocol';

/** After 0A the card enciphers what it receives. */
export function legacyReceive(cipher: Cipher, wire: Uint8Array): Uint8Array {
  const blocks = chunks(wire, 8);
  return concat(...blocks.map((block, n) => xor(cipher.encrypt(block), blocks[n - 1] ?? new Uint8Array(8))));
}

/** The card's half of secure messaging. It shares only primitives with the driver, so that each checks the other. */
export class CardChannel {
  private readonly cipher: Cipher;
  private iv: Uint8Array;

  constructor(
    readonly keyNo: number,
    readonly legacy: boolean,
    sessionKey: CardKey,
  ) {
    this.cipher = cipherFor(sessionKey);
    this.iv = new Uint8Array(this.cipher.blockSize);
  }

  wireLength(length: number, mode: CommsMode, crcs = 1): number {
    if (mode === 'enciphered') return roundUp(length + crcs * (this.legacy ? 2 : 4), this.cipher.blockSize);
    return mode === 'maced' ? length + (this.legacy ? 4 : 8) : length;
  }

  crc(data: Uint8Array, before: ArrayLike<number> = [], after: ArrayLike<number> = []): Uint8Array {
    return this.legacy ? crc16(data) : crc32(concat(before, data, after));
  }

  decipher(wire: Uint8Array): Uint8Array {
    if (this.legacy) return legacyReceive(this.cipher, wire);
    const plain = this.cipher.decrypt(wire, this.iv);
    this.iv = lastBlock(wire, this.cipher);
    return plain;
  }

  /** Checks that `plain` is `expected` and then nothing but zeros. */
  requirePadded(plain: Uint8Array, expected: Uint8Array): void {
    refuseUnless(equalBytes(plain, zeroPad(expected, this.cipher)), Status.integrityError);
  }

  /** `header` begins with the command byte. */
  receive(header: Uint8Array, wire: Uint8Array, length: number, mode: CommsMode): Uint8Array {
    if (mode === 'enciphered') {
      const plain = this.decipher(wire);
      const data = plain.slice(0, length);
      this.requirePadded(plain, concat(data, this.crc(data, header)));
      return data;
    }
    const data = wire.slice(0, length);
    const mac = this.mac(data, header);
    if (mode === 'maced') refuseUnless(equalBytes(wire.subarray(length), mac), Status.integrityError);
    return data;
  }

  send(data: Uint8Array, mode: CommsMode, toEnd = false): Uint8Array {
    if (mode !== 'enciphered') {
      return this.legacy && mode === 'plain' ? data : concat(data, this.mac(data, [], [Status.ok]));
    }
    const checked = concat(data, this.crc(data, [], [Status.ok]));
    const plain = zeroPad(checked, this.cipher);
    if (toEnd && plain.length > checked.length) plain[checked.length] = 0x80;
    const wire = this.cipher.encrypt(plain, this.iv);
    if (!this.legacy) this.iv = lastBlock(wire, this.cipher);
    return wire;
  }

  private mac(data: Uint8Array, before: ArrayLike<number>, after: ArrayLike<number> = []): Uint8Array {
    if (this.legacy) return legacyMac(this.cipher, data);
    this.iv = cmac(this.cipher, concat(before, data, after), { iv: this.iv });
    return this.iv.slice(0, 8);
  }
}
