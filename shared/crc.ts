import { toLittleEndian } from './bytes';

function reflectedCrc(data: Uint8Array, polynomial: number, start: number): number {
  let crc = start;
  for (const byte of data) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ polynomial : crc >>> 1;
  }
  return crc;
}

/** ISO 14443-A, used after authentication 0A. Low byte first, like the others. */
export function crc16(data: Uint8Array): Uint8Array {
  return toLittleEndian(reflectedCrc(data, 0x8408, 0x6363), 2);
}

/** ISO 14443-B, which closes an ITSO shell. */
export function crcB(data: Uint8Array): Uint8Array {
  return toLittleEndian(~reflectedCrc(data, 0x8408, 0xffff), 2);
}

/** Used after authentication 1A or AA. Unlike zlib's, it is not inverted at the end. */
export function crc32(data: Uint8Array): Uint8Array {
  return toLittleEndian(reflectedCrc(data, 0xedb88320, 0xffffffff), 4);
}

function forwardCrc(data: Uint8Array, width: number, polynomial: number, start: number): number {
  const [top, mask] = [1 << (width - 1), (1 << width) - 1];
  let crc = start;
  for (const byte of data) {
    crc ^= byte << (width - 8);
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & top ? polynomial : 0)) & mask;
  }
  return crc;
}

/** NXP gives the preset as E3; taken high bit first, it is the mirror image. */
export function madCrc(data: Uint8Array): number {
  return forwardCrc(data, 8, 0x1d, 0xc7);
}

/** The C0 checksum of a service on a Classic. Its parameters are inferred from the standard's one example. */
export function serviceCrc(data: Uint8Array): number {
  return forwardCrc(data, 16, 0x1021, 0xffff);
}
