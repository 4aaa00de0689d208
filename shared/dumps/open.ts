import { anyImageSchema, IMAGE_FORMAT, type AnyImage } from '../card/any-image';
import { dataOf } from '../card/image';
import { Failure } from '../errors';
import { parseJson } from '../json';
import { describeIssues, fromStored } from '../schemas';
import { counted, listed } from '../words';
import { parseFarebot, parseMetrodroid } from './android';
import { parseAndroidXml } from './android-xml';
import { isEml, isMct, parseEml, parseMct, parseProxmark } from './classic';
import { BadDump, joined, type Dump } from './dump';
import { isFlipper, parseFlipper } from './flipper';
import { MAX_CARD_BYTES } from './limits';
import { describeJson, describeText, NOT_A_DUMP } from './other-files';

function fromJson(json: unknown, name: string): Dump {
  const looksLikeFarebot = (card: unknown): boolean =>
    typeof card === 'object' && card !== null && 'cardType' in card;
  if (Array.isArray(json) && json.some(looksLikeFarebot)) return parseFarebot(json);
  if (Array.isArray(json) && json.length && json.every((card) => card?.tagId))
    return joined(json.map(parseMetrodroid));
  const object = (json ?? {}) as Record<string, unknown>;
  if (object.format === IMAGE_FORMAT.id)
    return { format: 'Cardwright', cards: [fromStored(IMAGE_FORMAT, json, name)], skipped: [] };
  if (Array.isArray(object.cards) && (!object.cards.length || object.cards.some(looksLikeFarebot)))
    return parseFarebot(object.cards);
  if (looksLikeFarebot(object)) return parseFarebot([object]);
  if ('tagId' in object) return parseMetrodroid(object);
  if ('blocks' in object) return parseProxmark({ FileType: 'mfcard', ...object });
  throw new BadDump(describeJson(object) ?? NOT_A_DUMP);
}

function parse(text: string, name: string): Dump {
  if (!text.trim()) throw new BadDump('is empty');
  if (isFlipper(text)) return parseFlipper(text);
  if (isMct(text)) return parseMct(text);
  if (isEml(text)) return parseEml(text);
  const other = describeText(text.slice(0, 8192));
  if (other) throw new BadDump(other);
  if (/^\s*(\{|\/[/*]|```(json)?\s*[[{]|\[\s*([[{\]"]|$))/.test(text))
    return fromJson(parseJson(text, name, { lenient: true }), name);
  if (/^\s*</.test(text)) return parseAndroidXml(text);
  throw new BadDump(NOT_A_DUMP);
}

/** Whatever a parser made of it, nothing goes further that a card could not have said. */
function requirePossible(card: AnyImage): void {
  const checked = anyImageSchema.safeParse(card);
  if (!checked.success) throw new BadDump(`is damaged: ${describeIssues(checked.error)}`);
  if (card.family === 'classic') return;
  const ids = card.applications.flatMap(({ aid, files }) => [aid, ...files.map(({ id }) => `${aid} ${id}`)]);
  if (new Set(ids).size < ids.length)
    throw new BadDump('is damaged: it lists an application or a file twice');
  const bytes = card.applications
    .flatMap(({ files }) => files)
    .reduce((sum, file) => sum + (dataOf(file)?.length ?? 0) / 2, 0);
  if (bytes > MAX_CARD_BYTES)
    throw new BadDump(`holds ${counted(bytes, 'byte')} for one card, which is too much for any DESFire`);
}

/** Tells the format by content, never by the file's name. */
export function openDump(text: string, name: string): Dump {
  try {
    const dump = parse(text, name);
    dump.cards.forEach(requirePossible);
    if (dump.cards.length) return dump;
    const kinds = listed([...new Set(dump.skipped)].slice(0, 8));
    throw new BadDump(
      `is a ${dump.format} file with no DESFire or Classic in it${kinds && `: it holds ${kinds}`}`,
    );
  } catch (error) {
    throw error instanceof BadDump ? new Failure('bad-input', `${name} ${error.message}.`) : error;
  }
}
