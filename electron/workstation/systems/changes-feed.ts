import type { IsoDate } from '../../../shared/dates';
import { Failure } from '../../../shared/errors';
import { sharedPaths } from '../../../shared/holder/changes';
import { dialled } from '../../../shared/holder/parsers';
import { flattened } from '../../../shared/holder/record-fields';
import { standingOf } from '../../../shared/holder/standing';
import {
  FEED_FIELDS,
  type Column,
  type FeedChange,
  type FeedRequest,
  type FeedResult,
} from '../../../shared/ipc/systems/types';
import { BUILT_IN_SCHEMES } from '../../../shared/scheme/built-in';
import { isKeptPrivate, type Scheme } from '../../../shared/scheme/scheme';
import { listed } from '../../../shared/words';
import { feedSince, START, type FeedEntry } from '../../register/feed';
import { toCsv } from '../../storage/csv';
import { today, type Issuer } from '../accounts/issuer';
import { UNWATCHED, type Report } from '../app/long-work';
import { schemesOf } from '../schemes/published';

export type Append = (text: string) => Promise<unknown>;

const ROWS_AT_A_TIME = 500;

/** Notes, proofs and private services are the desk's own business. */
function changeOf(
  { personId, kind, at, reason, cardNumber, person }: FeedEntry,
  latest: Scheme[],
  today: IsoDate,
): FeedChange {
  if (!person) return { personId, kind, at };
  const { details, card, scheme } = person;
  const holder = {
    ...details,
    services: Object.fromEntries(
      Object.entries(details.services).filter(([id]) => !isKeptPrivate(id, scheme, latest)),
    ),
    notes: undefined,
    proofs: undefined,
    chipSpelling: undefined,
    cardNumber: card?.cardNumber,
    expiry: card?.expiry,
    uid: card?.uid,
    status: standingOf(person, today),
  };
  return { personId, kind, at, reason, cardNumber, holder };
}

function cellsOf({ holder, ...change }: FeedChange, columns: Column[]): string[] {
  const values: Record<string, string | undefined> = {
    ...(holder && flattened(holder)),
    ...change,
    presentCard: holder?.cardNumber,
    restOfAddress: holder?.addressLines?.slice(1).join(', '),
    // An expired card has its own column, and is not lost.
    blocked: holder?.status === 'valid' || holder?.status === 'expired' ? '0' : '1',
    // With a plus, a spreadsheet would take it for a sum.
    phone: holder?.phone && dialled(holder.phone),
    guardianPhone: holder?.guardianPhone && dialled(holder.guardianPhone),
  };
  return columns.map(([, source]) => /^"(.*)"$/s.exec(source)?.[1] ?? values[source] ?? '');
}

async function requireKnown(issuer: Issuer, columns: Column[]): Promise<void> {
  const known = [
    ...Object.keys(FEED_FIELDS),
    ...[...BUILT_IN_SCHEMES, ...(await schemesOf(issuer))].flatMap(sharedPaths).map(([path]) => path),
  ];
  const [, unknown] = columns.find(([, source]) => !/^".*"$/s.test(source) && !known.includes(source)) ?? [];
  if (!columns.length) throw new Failure('bad-input', 'Choose at least one column.');
  if (unknown !== undefined)
    throw new Failure(
      'bad-input',
      `There is no field “${unknown}”. The fields are ${listed([...new Set(known)])}.`,
    );
}

interface Writer {
  opening: string;
  rows(changes: FeedChange[], isFirst: boolean): string;
  closing(cursor: string): string;
}

function writerFor({
  format,
  columns,
}: Pick<FeedRequest, 'columns'> & { format: FeedRequest['format'] | 'text' }): Writer {
  if (format === 'json')
    return {
      opening: '{"changes": [',
      rows: (changes, isFirst) =>
        changes.map((change, at) => `${isFirst && !at ? '' : ','}\n${JSON.stringify(change)}`).join(''),
      closing: (cursor) => `\n], "cursor": ${JSON.stringify(cursor)}}\n`,
    };
  if (format === 'text')
    return {
      opening: '',
      rows: (changes) =>
        changes
          .map(({ at, personId, kind, cardNumber = '' }) => `${at}  ${personId}  ${kind}  ${cardNumber}\n`)
          .join(''),
      closing: (cursor) => `Cursor: ${cursor}\n`,
    };
  // With no byte order mark, which an importer would take for part of the first heading.
  return {
    opening: toCsv([columns.map(([heading]) => heading)], false),
    rows: (changes) =>
      toCsv(
        changes.map((change) => cellsOf(change, columns)),
        false,
      ),
    closing: () => '',
  };
}

/** Of someone who has been erased, it says only that. Koha's file has each person once. */
export async function writeFeed(
  issuer: Issuer,
  request: Parameters<typeof writerFor>[0] & Pick<FeedRequest, 'since'>,
  append: Append,
  report: Report = UNWATCHED,
): Promise<FeedResult> {
  const { format, since = START } = request;
  if (format === 'csv' || format === 'koha') await requireKnown(issuer, request.columns);
  const [entries, writer, date] = [
    await feedSince(issuer.register, since),
    writerFor(request),
    today(issuer),
  ];
  const schemes = await schemesOf(issuer);
  const result: FeedResult = { cursor: since, count: 0, erased: [] };
  const [waiting, seen] = [[] as FeedChange[], new Set<string>()];
  const flush = async (): Promise<void> => {
    const isFirst = !result.count;
    result.count += waiting.length;
    await append(writer.rows(waiting.splice(0), isFirst));
    report();
  };
  await append(writer.opening);
  for await (const entry of entries) {
    const { person, personId, kind } = entry;
    result.cursor = entry.cursor;
    if (!person && kind !== 'erased') continue;
    if (format === 'koha' && !person) result.erased.push(personId);
    if (format === 'koha' && (!person?.card || seen.has(personId) || !seen.add(personId))) continue;
    if (waiting.push(changeOf(entry, schemes, date)) === ROWS_AT_A_TIME) await flush();
  }
  await flush();
  await append(writer.closing(result.cursor));
  return result;
}
