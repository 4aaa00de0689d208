// The XML that Metrodroid and FareBot wrote before they took to JSON.
import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { fromWire, toHex } from '../bytes';
import type { CardImage, FileSettings } from '../card/image';
import { FILE_TYPES } from '../card/settings-codec';
import type { ClassicImage } from '../classic/image';
import { aidOf, fileOf } from './android';
import { blocksOfSector, classicFrom } from './classic';
import { BadDump, chipOf, parseBase64, parseHex, type Dump } from './dump';
import { OPENS } from './other-files';

const elementsIn = (parent: XmlElement | undefined): XmlElement[] =>
  parent?.children.filter((node) => node instanceof XmlElement) ?? [];
const child = (parent: XmlElement | undefined, name: string): XmlElement | undefined =>
  elementsIn(parent).find((element) => element.name === name);
const textOf = (parent: XmlElement | undefined, name: string): string | undefined =>
  child(parent, name)?.text.trim();
const listOf = (parent: XmlElement, name: string): XmlElement[] =>
  elementsIn(child(parent, `${name}s`)).filter((element) => element.name === name);

function numberOf({ name, attributes }: XmlElement, attribute: string): number {
  if (/^\d{1,3}$/.test(attributes[attribute] ?? '')) return Number(attributes[attribute]);
  throw new BadDump(`is damaged: a ${name} has no ${attribute}`);
}

/** Undefined unless it has all that its type needs. */
function settingsOf(element: XmlElement | undefined): FileSettings | undefined {
  const number = (name: string): number => parseInt(textOf(element, name) ?? '');
  const whole = <T extends object>(settings: T): T | undefined =>
    Object.values(settings).includes(NaN) ? undefined : settings;
  const rights = parseHex(textOf(element, 'accessrights') ?? '', 'a file’s access rights');
  const code = number('filetype');
  if (rights.length !== 2 || Number.isNaN(code)) return undefined;
  const access = {
    comms: (number('commsettings') || number('commsetting')) & 0xff,
    rights: fromWire(rights),
  };
  const type = FILE_TYPES[code];
  if (!type) return { type: 'unknown', ...access, code: code & 0xff };
  if (type === 'standard' || type === 'backup') return whole({ type, ...access, size: number('filesize') });
  if (type === 'value')
    return whole({
      type,
      ...access,
      lower: number('min'),
      upper: number('max'),
      limitedCredit: number('limitcredit'),
      limitedCreditEnabled: textOf(element, 'limitcreditenabled') === 'true',
    });
  return whole({
    type,
    ...access,
    recordSize: number('recordsize'),
    maxRecords: number('maxrecords'),
    records: number('currecords'),
  });
}

const uidOf = (card: XmlElement): Uint8Array => parseHex(card.attributes.id ?? '', 'the card’s id');

function desfireOf(card: XmlElement): CardImage {
  const version = textOf(child(card, 'manufacturing-data'), 'raw');
  const listing = card.attributes.partial_read === 'true' ? 'partial' : 'complete';
  return {
    ...chipOf(uidOf(card), version ? parseBase64(version, 'the manufacturing data') : undefined),
    listing,
    applications: listOf(card, 'application').map((application) => ({
      aid: aidOf(application.attributes.id ?? ''),
      listing,
      files: listOf(application, 'file').map((file) => {
        const [id, message] = [numberOf(file, 'id'), textOf(file, 'error')];
        const locked = file.attributes.unauthorized === 'true';
        return fileOf(
          id,
          settingsOf(child(file, 'settings')),
          parseBase64(textOf(file, 'data'), `the data of file ${id}`),
          message || locked ? { locked, message: message ?? '' } : undefined,
        );
      }),
    })),
  };
}

function classicOf(card: XmlElement): ClassicImage {
  const blocks = listOf(card, 'sector').flatMap((sector) => {
    const [index, texts] = [numberOf(sector, 'index'), [] as string[]];
    const wasRead = sector.attributes.unauthorized !== 'true' && sector.attributes.invalid !== 'true';
    for (const block of wasRead ? listOf(sector, 'block') : [])
      texts[numberOf(block, 'index')] = toHex(
        parseBase64(textOf(block, 'data'), `a block of sector ${index}`),
      );
    return blocksOfSector(index, texts);
  });
  return classicFrom(blocks, { uid: toHex(uidOf(card)) });
}

function rootOf(text: string): XmlElement {
  try {
    return parseXml(text.trim()).root!;
  } catch (error) {
    const { line } = error as { line?: number };
    throw new BadDump(`is XML that is damaged or cut short${line ? `, at line ${line}` : ''}`);
  }
}

const OTHER_KINDS: Record<string, string> = { 1: 'MIFARE Ultralight', 3: 'CEPAS', 4: 'FeliCa' };

export function parseAndroidXml(text: string): Dump {
  if (!/<cards?[\s/>]/.test(text.slice(0, 8192)))
    throw new BadDump(`is XML, but not Metrodroid’s or FareBot’s. ${OPENS}`);
  const root = rootOf(text);
  const dump: Dump = { format: 'Metrodroid XML', cards: [], skipped: [] };
  for (const card of root.name === 'card' ? [root] : elementsIn(root).filter(({ name }) => name === 'card')) {
    const type = numberOf(card, 'type');
    if (type === 0) dump.cards.push(classicOf(card));
    else if (type === 2) dump.cards.push(desfireOf(card));
    else dump.skipped.push(OTHER_KINDS[type] ?? 'a card of another kind');
  }
  return dump;
}
