// Metrodroid and FareBot, which share an ancestor and so a way of writing AIDs and settings.
import * as z from 'zod';
import { fromHex, fromWire, hexNumber, toHex } from '../bytes';
import type { CardImage, FileImage, FileSettings } from '../card/image';
import { parseFileSettings } from '../card/settings-codec';
import type { ClassicImage } from '../classic/image';
import { blocksOfSector, classicFrom } from './classic';
import { BadDump, chipOf, contentOf, parseBase64, parseHex, shaped, type Dump } from './dump';

/** The card's three bytes, read high byte first as one number. */
export function aidOf(id: string | number): string {
  const value = /^\d+$/.test(String(id))
    ? Number(id)
    : /^[0-9a-f]{6}$/i.test(String(id))
      ? parseInt(String(id), 16)
      : NaN;
  if (!(value <= 0xffffff))
    throw new BadDump(`is damaged: “${String(id).slice(0, 20)}” is not an application id`);
  return fromWire(fromHex(hexNumber(value, 6)));
}

export function fileOf(
  id: number,
  settings: FileSettings | undefined,
  data: Uint8Array,
  error?: { locked: boolean; message: string },
): FileImage {
  // Zeros beside an error are only filler.
  const content = contentOf(settings, error && !data.some(Boolean) ? undefined : toHex(data));
  if (!error || content.kind === 'read') return { id, settings, content };
  return {
    id,
    settings,
    content: error.locked ? { kind: 'locked' } : { kind: 'failed', reason: error.message.slice(0, 500) },
  };
}

const text = z.string().nullish();
const flag = z.boolean().nullish();

const metrodroidCard = z.object({
  tagId: z.string(),
  mifareDesfire: z.object({
    manufacturingData: text,
    isPartialRead: flag,
    appListLocked: flag,
    applications: z.record(
      z.string(),
      z.object({
        dirListLocked: flag,
        files: z.record(
          z.string().regex(/^\d{1,3}$/),
          z.object({ settings: text, data: text, error: text, isUnauthorized: flag }),
        ),
      }),
    ),
  }),
});

const METRODROID_KINDS: Record<string, string> = {
  mifareUltralight: 'MIFARE Ultralight',
  felica: 'FeliCa',
};

const metrodroidClassic = z.object({
  tagId: z.string(),
  mifareClassic: z.object({
    sectors: z.array(
      z.object({
        blocks: z.array(z.union([z.string(), z.object({ data: z.string() })])).nullish(),
        isUnauthorized: flag,
      }),
    ),
  }),
});

function metrodroidClassicImage(json: unknown): ClassicImage {
  const { tagId, mifareClassic } = shaped(metrodroidClassic, json);
  const blocks = mifareClassic.sectors.flatMap(({ blocks, isUnauthorized }, sector) =>
    blocksOfSector(
      sector,
      ((!isUnauthorized && blocks) || []).map((block) => (typeof block === 'string' ? block : block.data)),
    ),
  );
  return classicFrom(blocks, { uid: toHex(parseHex(tagId, 'tagId')) });
}

export function parseMetrodroid(json: Record<string, unknown>): Dump {
  if (json.mifareClassic) return { format: 'Metrodroid', cards: [metrodroidClassicImage(json)], skipped: [] };
  if (!json.mifareDesfire) {
    const family =
      Object.keys(json).find((key) => !['tagId', 'scannedAt', 'label'].includes(key)) ?? 'unknown';
    return {
      format: 'Metrodroid',
      cards: [],
      skipped: [Object.hasOwn(METRODROID_KINDS, family) ? METRODROID_KINDS[family]! : family.slice(0, 60)],
    };
  }
  const { tagId, mifareDesfire: card } = shaped(metrodroidCard, json);
  const applications = Object.entries(card.applications).map(([id, { files, dirListLocked }]) => ({
    aid: aidOf(id),
    listing: dirListLocked || card.isPartialRead ? ('partial' as const) : ('complete' as const),
    files: Object.entries(files).map(([file, { settings, data, error, isUnauthorized }]) =>
      fileOf(
        Number(file),
        parseFileSettings(parseHex(settings ?? '', `the settings of file ${file}`)),
        parseHex(data ?? '', `the data of file ${file}`),
        error || isUnauthorized ? { locked: Boolean(isUnauthorized), message: error ?? '' } : undefined,
      ),
    ),
  }));
  const version = card.manufacturingData ? parseHex(card.manufacturingData, 'manufacturingData') : undefined;
  const listing = card.appListLocked || card.isPartialRead ? 'partial' : 'complete';
  return {
    format: 'Metrodroid',
    cards: [{ ...chipOf(parseHex(tagId, 'tagId'), version), listing, applications }],
    skipped: [],
  };
}

const wrapped = z.object({ data: text }).nullish();
const FAREBOT_NOT_AUTHORISED = 1;

const farebotCard = z.object({
  tagId: z.string(),
  manufacturingData: wrapped,
  applications: z.array(
    z.object({
      appId: z.int(),
      files: z.array(
        z.object({
          fileId: z.int(),
          fileSettings: wrapped,
          fileData: text,
          error: z.object({ type: z.int().nullish(), message: text }).nullish(),
        }),
      ),
    }),
  ),
});

function farebotImage(json: unknown): CardImage {
  const { tagId, manufacturingData, applications } = shaped(farebotCard, json);
  return {
    ...chipOf(
      parseBase64(tagId, 'tagId'),
      manufacturingData?.data ? parseBase64(manufacturingData.data, 'manufacturingData') : undefined,
    ),
    listing: 'complete',
    applications: applications.map(({ appId, files }) => ({
      aid: aidOf(appId),
      listing: 'complete',
      files: files.map(({ fileId, fileSettings, fileData, error }) =>
        fileOf(
          fileId,
          parseFileSettings(parseBase64(fileSettings?.data, `the settings of file ${fileId}`)),
          parseBase64(fileData, `the data of file ${fileId}`),
          error ? { locked: error.type === FAREBOT_NOT_AUTHORISED, message: error.message ?? '' } : undefined,
        ),
      ),
    })),
  };
}

const farebotClassic = z.object({
  tagId: z.string(),
  sectors: z.array(
    z.object({
      index: z.int().min(0),
      type: text,
      blocks: z.array(z.object({ index: z.int().min(0).max(15), data: text })).nullish(),
    }),
  ),
});

function farebotClassicImage(json: unknown): ClassicImage {
  const { tagId, sectors } = shaped(farebotClassic, json);
  const blocks = sectors.flatMap(({ index: sector, type, blocks }) => {
    const texts: string[] = [];
    for (const { index, data } of ((type ?? 'data') === 'data' && blocks) || [])
      texts[index] = toHex(parseBase64(data, `a block of sector ${sector}`));
    return blocksOfSector(sector, texts);
  });
  return classicFrom(blocks, { uid: toHex(parseBase64(tagId, 'tagId')) });
}

export function parseFarebot(json: unknown[]): Dump {
  const dump: Dump = { format: 'FareBot', cards: [], skipped: [] };
  for (const card of shaped(z.array(z.looseObject({ cardType: z.string() })), json)) {
    if (card.cardType === 'MifareDesfire') dump.cards.push(farebotImage(card));
    else if (card.cardType === 'MifareClassic') dump.cards.push(farebotClassicImage(card));
    else dump.skipped.push(card.cardType.slice(0, 60).replace(/^Mifare/, 'MIFARE '));
  }
  return dump;
}
