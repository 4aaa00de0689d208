import { chunks, concat, equalBytes, xor } from '../../shared/bytes';
import type { CommsMode } from '../../shared/card/rights';
import { Status } from '../../shared/card/status';
import { crc16, crc32 } from '../../shared/crc';
import type { CardKey } from '../crypto/card-key';
import { cipherFor, lastBlock, zeroPad, type Cipher } from '../crypto/cipher';
import { cmac, legacyMac } from '../crypto/mac';
import { ProtocolError } from './errors';

/** What one authentication does to the messages after it. */
export interface SecureChannel {
  /** `header` is the command byte and the parameters that stay clear. Returns what follows it on the wire. */
  protect(header: Uint8Array, data: Uint8Array, mode: CommsMode): Uint8Array;
  /** `length` is that of the plain data, where the host knows it. */
  unprotect(reply: Uint8Array, mode: CommsMode, length?: number): Uint8Array;
  /** What the card would send for this data. It changes nothing. */
  foretell(plain: Uint8Array, mode: CommsMode): Uint8Array;
  copy(): SecureChannel;
  /** ChangeKey: `newKey` is given when another key than the authenticated one changes. */
  keyCryptogram(header: Uint8Array, keyData: Uint8Array, newKey?: Uint8Array): Uint8Array;
}

/** The card only ever enciphers, so after 0A the host deciphers to send. No library has this mode. */
export function legacySend(cipher: Cipher, plain: Uint8Array): Uint8Array {
  let previous: Uint8Array = new Uint8Array(cipher.blockSize);
  const blocks = chunks(zeroPad(plain, cipher), cipher.blockSize);
  return concat(...blocks.map((block) => (previous = cipher.decrypt(xor(block, previous)))));
}

function splitMac(reply: Uint8Array, macLength: number, macOf: (data: Uint8Array) => Uint8Array): Uint8Array {
  const data = reply.slice(0, -macLength);
  if (reply.length < macLength || !equalBytes(reply.slice(-macLength), macOf(data))) {
    throw new ProtocolError('its MAC is wrong');
  }
  return data;
}

function requireBlocks(reply: Uint8Array, cipher: Cipher): Uint8Array {
  if (!reply.length || reply.length % cipher.blockSize)
    throw new ProtocolError('it is not whole cipher blocks');
  return reply;
}

/** Takes the data out of data + CRC + padding. Without a length, the shortest reading that holds is the one. */
function splitCrc(plain: Uint8Array, crcOf: (data: Uint8Array) => Uint8Array, length?: number): Uint8Array {
  const shortest = length ?? Math.max(0, plain.length - 20);
  for (let end = shortest; end <= (length ?? plain.length); end++) {
    const data = plain.slice(0, end);
    const crc = crcOf(data);
    const padding = plain.subarray(end + crc.length);
    const padded = padding.every((byte, at) => byte === 0 || (at === 0 && byte === 0x80));
    if (padded && equalBytes(plain.subarray(end, end + crc.length), crc)) return data;
  }
  throw new ProtocolError('its checksum is wrong');
}

/** After 0A: the IV is zero for every message, and only the data is covered. */
export class LegacyChannel implements SecureChannel {
  private readonly cipher: Cipher;

  constructor(sessionKey: CardKey) {
    this.cipher = cipherFor(sessionKey);
  }

  protect(_header: Uint8Array, data: Uint8Array, mode: CommsMode): Uint8Array {
    if (mode === 'enciphered') return legacySend(this.cipher, concat(data, crc16(data)));
    return mode === 'maced' ? concat(data, legacyMac(this.cipher, data)) : data;
  }

  unprotect(reply: Uint8Array, mode: CommsMode, length?: number): Uint8Array {
    if (mode === 'enciphered')
      return splitCrc(this.cipher.decrypt(requireBlocks(reply, this.cipher)), crc16, length);
    return mode === 'maced' ? splitMac(reply, 4, (data) => legacyMac(this.cipher, data)) : reply;
  }

  foretell(plain: Uint8Array, mode: CommsMode): Uint8Array {
    if (mode === 'enciphered') return this.cipher.encrypt(zeroPad(concat(plain, crc16(plain)), this.cipher));
    return mode === 'maced' ? concat(plain, legacyMac(this.cipher, plain)) : plain;
  }

  copy(): SecureChannel {
    return this;
  }

  keyCryptogram(_header: Uint8Array, keyData: Uint8Array, newKey?: Uint8Array): Uint8Array {
    return legacySend(this.cipher, concat(keyData, crc16(keyData), newKey ? crc16(newKey) : []));
  }
}

/** After 1A or AA: one IV runs through every command and reply, plain ones included. */
export class Ev1Channel implements SecureChannel {
  private readonly cipher: Cipher;
  private iv: Uint8Array;

  constructor(private readonly sessionKey: CardKey) {
    this.cipher = cipherFor(sessionKey);
    this.iv = new Uint8Array(this.cipher.blockSize);
  }

  protect(header: Uint8Array, data: Uint8Array, mode: CommsMode): Uint8Array {
    if (mode === 'enciphered') return this.encipher(concat(data, crc32(concat(header, data))));
    const mac = this.mac(concat(header, data));
    return mode === 'maced' ? concat(data, mac) : data;
  }

  unprotect(reply: Uint8Array, mode: CommsMode, length?: number): Uint8Array {
    if (mode !== 'enciphered') return splitMac(reply, 8, (data) => this.mac(concat(data, [Status.ok])));
    const plain = this.cipher.decrypt(requireBlocks(reply, this.cipher), this.iv);
    this.iv = lastBlock(reply, this.cipher);
    return splitCrc(plain, (data) => crc32(concat(data, [Status.ok])), length);
  }

  foretell(plain: Uint8Array, mode: CommsMode): Uint8Array {
    const [card, covered] = [this.copy(), concat(plain, [Status.ok])];
    return mode === 'enciphered'
      ? card.encipher(concat(plain, crc32(covered)))
      : concat(plain, card.mac(covered));
  }

  copy(): Ev1Channel {
    return Object.assign(new Ev1Channel(this.sessionKey), { iv: this.iv });
  }

  keyCryptogram(header: Uint8Array, keyData: Uint8Array, newKey?: Uint8Array): Uint8Array {
    return this.encipher(concat(keyData, crc32(concat(header, keyData)), newKey ? crc32(newKey) : []));
  }

  private mac(message: Uint8Array): Uint8Array {
    this.iv = cmac(this.cipher, message, { iv: this.iv });
    return this.iv.slice(0, 8);
  }

  private encipher(plain: Uint8Array): Uint8Array {
    const cryptogram = this.cipher.encrypt(zeroPad(plain, this.cipher), this.iv);
    this.iv = lastBlock(cryptogram, this.cipher);
    return cryptogram;
  }
}
