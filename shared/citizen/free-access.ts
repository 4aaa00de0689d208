// Editing a Free Access File that others may have written in.
import { concat, padTo, toHex, type Hex } from '../bytes';
import { bytesOf, contentLength, type FileImage, type FileSettings } from '../card/image';
import { inBlocks } from '../card/memory';
import { wrapperOf } from './decode';
import { encodeTlv, encodeValue } from './encode';
import type { FilledItem } from './files';
import { PADDING, Tag } from './profile';
import { tailOf } from './salvage';
import { endOf, parseTlv } from './tlv';

interface Parts {
  objects: { tag: Hex; bytes: Uint8Array }[];
  /** Whatever follows the items that is not padding. It stays where it is. */
  tail: Uint8Array;
  damaged: boolean;
}

function partsOf(file: FileImage): Parts {
  const bytes = bytesOf(file)!;
  const run = parseTlv(bytes);
  const inner = wrapperOf(run)?.inner;
  const objects = (inner?.objects ?? []).map((object) => ({
    tag: object.tag,
    bytes: bytes.subarray(object.offset, endOf(object)),
  }));
  const damaged = !inner || Boolean(inner.stopped) || !objects.some(({ tag }) => tag === Tag.label);
  return { objects, damaged, tail: tailOf(bytes, damaged ? bytes.length : inner.end) };
}

export function isDamaged(file: FileImage): boolean {
  return partsOf(file).damaged;
}

/** Sets `items`, and takes away the rest of `tags`. All else keeps its bytes and its order. The file grows if it must. */
export function withItems(file: FileImage, label: string, tags: Hex[], items: FilledItem[]): FileImage {
  const { objects, tail } = partsOf(file);
  const encoded = ({ tag, format, value }: FilledItem): Uint8Array =>
    encodeTlv(tag, encodeValue(format, value));
  const has = (tag: Hex): boolean => objects.some((object) => object.tag === tag);
  const content = encodeTlv(
    Tag.wrapper,
    concat(
      has(Tag.label) ? [] : encodeTlv(Tag.label, encodeValue('ascii', label)),
      ...objects.flatMap(({ tag, bytes }) =>
        tags.includes(tag) ? items.filter((item) => item.tag === tag).map(encoded) : [bytes],
      ),
      ...items.filter(({ tag }) => !has(tag)).map(encoded),
    ),
  );
  const [size, needed] = [contentLength(file.settings!), content.length + tail.length];
  const data = concat(
    padTo(content, (needed <= size ? size : inBlocks(needed)) - tail.length, PADDING),
    tail,
  );
  return {
    id: file.id,
    settings: { ...file.settings, size: data.length } as FileSettings,
    content: { kind: 'read', data: toHex(data) },
  };
}
