// Both kinds of workbook are XML in a zip. Neither is ever unpacked whole.
import { setImmediate as breathe } from 'node:timers/promises';
import { promisify } from 'node:util';
import { decode, Parser } from 'saxen';
import yauzl from 'yauzl';
import { MAX_SHEET_BYTES } from '../../../shared/ipc/imports/types';
import { requireSize } from '../../storage/text-file';
import type { Watcher } from './in-turns';

const MAX_ENTRIES = 20_000;
const MAX_DEPTH = 200;
/** Far more than a cell can hold. The parser would go over a longer one again with each chunk. */
const LONGEST_TOKEN = 2_000_000;

export type Attributes = Record<string, string | undefined>;

/** Names come without their prefixes, which each program chooses for itself. */
export interface XmlReader {
  open(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

const unprefixed = (name: string): string => name.slice(name.indexOf(':') + 1);

function decoded(text: string): string {
  if (!text.includes('&')) return text;
  // The parser's own decoding loses characters beyond U+FFFF.
  return decode(
    text.replace(/&#(x[\da-f]{5}|\d{5,6});/gi, (_, code: string) => String.fromCodePoint(Number(`0${code}`))),
  );
}

export function attribute(attributes: Attributes, name: string): string | undefined {
  for (const key in attributes) if (unprefixed(key) === name) return decoded(attributes[key]!);
  return undefined;
}

export const isTrue = (value: string | undefined): boolean => value === '1' || value === 'true';

/** A long slice would keep the whole chunk that it was cut from in memory. */
export function detached(text: string): string {
  return text.length < 13 ? text : Buffer.from(text).toString();
}

export class ZippedXml {
  private unpacked = 0;

  private constructor(
    private readonly zip: yauzl.ZipFile,
    private readonly entries: Map<string, yauzl.Entry>,
    private readonly size: number,
    private readonly watch?: Watcher,
  ) {}

  /** The zip reader fails an entry that is larger than it claims, so the claims can be held to the limit. */
  static async open(bytes: Uint8Array, name: string, watch?: Watcher): Promise<ZippedXml> {
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const zip = await promisify<Buffer, yauzl.Options, yauzl.ZipFile>(yauzl.fromBuffer)(buffer, {});
    if (zip.entryCount > MAX_ENTRIES) throw new Error('too many parts');
    const entries = new Map<string, yauzl.Entry>();
    await new Promise((resolve, reject) =>
      zip
        .on('entry', (entry: yauzl.Entry) => entries.set(entry.fileName.toLowerCase(), entry))
        .on('end', resolve)
        .on('error', reject),
    );
    const size = [...entries.values()].reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    requireSize(size, MAX_SHEET_BYTES, `${name}, unpacked,`);
    return new ZippedXml(zip, entries, size, watch);
  }

  /** In lower case. */
  get paths(): string[] {
    return [...this.entries.keys()];
  }

  get hasPassword(): boolean {
    return [...this.entries.values()].some((entry) => entry.isEncrypted());
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  async read(path: string, reader: XmlReader): Promise<void> {
    let [depth, sinceTag] = [0, 0];
    const parser = new Parser()
      .on('openTag', (name, attributes) => {
        if (++depth > MAX_DEPTH) throw new Error('nested too deeply');
        sinceTag = 0;
        reader.open(unprefixed(name), attributes);
      })
      .on('closeTag', (name) => (depth--, reader.close?.(unprefixed(name))))
      .on('text', (text) => reader.text?.(decoded(text)))
      .on('cdata', (text) => reader.text?.(text))
      .on('error', (error) => {
        throw error;
      });
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw new Error(`${path} is missing`);
    const chunks = await promisify<yauzl.Entry, NodeJS.ReadableStream>(
      this.zip.openReadStream.bind(this.zip),
    )(entry);
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    let rest = '';
    for await (const whole of chunks as AsyncIterable<Buffer>) {
      // A part that was stored, not deflated, comes in one piece.
      for (let at = 0; at < whole.length; at += 65_536) {
        const chunk = whole.subarray(at, at + 65_536);
        decoder ??= new TextDecoder(
          chunk[0] === 0xff ? 'utf-16le' : chunk[0] === 0xfe ? 'utf-16be' : 'utf-8',
        );
        if ((sinceTag += chunk.length) > LONGEST_TOKEN) throw new Error('a tag or a text is too long');
        // Cut before a tag: the parser takes a > for the tag's end if the quotation around it is not yet closed.
        const text = rest + decoder.decode(chunk, { stream: true });
        const cut = Math.max(0, text.lastIndexOf('<'));
        parser.write(text.slice(0, cut));
        rest = text.slice(cut);
        // Many sheets can name the same part.
        if ((this.unpacked += chunk.length) > 2 * this.size) throw new Error('a part is used many times');
        await breathe();
        this.watch?.('reading', Math.min(1, this.unpacked / this.size));
      }
    }
    parser.write(rest).end();
  }
}
