import { highestFileId, MAX_APPLICATIONS } from '../card/chips';
import { CCDA_AID, CCDA_USID, isServiceAid } from '../citizen/profile';
import { HOLDER_FIELDS } from '../holder/cardholder';
import { parseItem } from '../holder/parsers';
import {
  fileIdOf,
  schemeFileBytes,
  type Choices,
  type Item,
  type ProviderFile,
  type Scheme,
  type Service,
} from './scheme';

type Report = (path: (string | number)[], message: string) => void;

function under(report: Report, ...prefix: (string | number)[]): Report {
  return (path, message) => report([...prefix, ...path], message);
}

/** Both ends of a clash are reported, since either may be the one in view. */
function reportClashes<T>(
  list: T[],
  key: keyof T & string,
  nameOf: (entry: T) => string,
  report: Report,
): void {
  list.forEach((entry, at) => {
    const other = list.find((candidate) => candidate !== entry && candidate[key] === entry[key]);
    if (other) report([at, key], `clashes with ${nameOf(other)}`);
  });
}

function checkChoices(choices: Choices, report: Report): void {
  const words = choices.flatMap(({ code, name }) => [...new Set([code.toLowerCase(), name.toLowerCase()])]);
  if (new Set(words).size < words.length) report(['choices'], 'has the same code or name twice');
}

function checkItem(scheme: Scheme, service: Service, item: Item, report: Report): void {
  const named = service.aid === CCDA_AID ? HOLDER_FIELDS.find(({ tag }) => tag === item.tag) : undefined;
  if (named && named.format !== item.format)
    report(['format'], `must be ${named.format.toUpperCase()}, as the standard has ${item.tag}`);
  if (item.from && (named || item.choices || item.format !== 'ascii'))
    report(['from'], 'only a text item of the scheme’s own, with no list, can be filled from the record');
  if (item.choices) checkChoices(item.choices, report);
  const codes = item.choices?.map(({ code }) => code) ?? [];
  const longest = item.several ? [codes.join()] : codes;
  if (
    item.choices &&
    (named ||
      item.format === 'date' ||
      longest.some((code) => 'problem' in parseItem({ ...item, choices: undefined }, code)))
  )
    report(['choices'], 'its codes must fit the item’s format and maximum length');
  const parsed = item.default ? parseItem(item, item.default) : undefined;
  if (parsed && 'problem' in parsed) report(['default'], parsed.problem);

  const fileId = fileIdOf(service, item);
  if (fileId > highestFileId('ev1-4k', 'backup'))
    report(['storage'], 'at most 30 items of a service can have a file of their own');
  else if (scheme.chips.includes('d40') && fileId > highestFileId('d40', 'backup')) {
    report(['storage'], 'a D40 allows 6 data files in a service, and the scheme uses D40 cards');
  }
}

function checkProviderFile(scheme: Scheme, service: Service, file: ProviderFile, report: Report): void {
  if (service.key !== 'proprietary')
    report(['name'], 'only a service under its own key may have files of its own');
  const item = service.items.find((candidate) => fileIdOf(service, candidate) === file.id);
  if (item) report(['id'], `is the file of “${item.name}”`);
  else if (scheme.chips.includes('d40') && file.id > highestFileId('d40', 'backup'))
    report(['id'], 'a D40 allows files up to 07, and the scheme uses D40 cards');
  if (file.type !== 'value') return;
  if (file.upper <= Math.max(0, file.lower)) report(['upper'], 'must be a whole number above zero');
  if (file.lower > 0) report(['lower'], 'must be zero or less, since a new card’s balance is zero');
}

function checkService(scheme: Scheme, service: Service, at: number, report: Report): void {
  if (at === 0) {
    if (service.aid !== CCDA_AID || service.usid !== CCDA_USID || service.key !== 'scheme') {
      report(
        [],
        `the first service must be CCDA: USID ${CCDA_USID}, AID ${CCDA_AID}, under the scheme’s key`,
      );
    }
  } else if (!isServiceAid(service.aid))
    report(['aid'], 'is reserved or out of range: services use F40112 to F4012F');
  if (['FFFF', '9999', '0000'].includes(service.usid)) report(['usid'], `${service.usid} is reserved`);

  if (service.cipher === 'aes' && service.key !== 'proprietary')
    report(['cipher'], 'only a service under its own key may use AES');
  else if (service.cipher === 'aes' && scheme.chips.includes('d40'))
    report(['cipher'], 'a D40 has no AES, and the scheme uses D40 cards');

  if ((service.youngest ?? 0) > (service.oldest ?? Infinity))
    report(['oldest'], 'must not be below the minimum age');

  const besides = scheme.keepItsoRoom ? 2 : 1;
  if (at + 1 + besides > MAX_APPLICATIONS) {
    report(
      ['aid'],
      `a card holds ${MAX_APPLICATIONS} applications, counting the directory${scheme.keepItsoRoom ? ' and ITSO' : ''}: this is one too many`,
    );
  }
  reportClashes(service.items, 'tag', ({ name }) => name, under(report, 'items'));
  service.items.forEach((item, n) => checkItem(scheme, service, item, under(report, 'items', n)));
  reportClashes(service.files ?? [], 'id', ({ name }) => name, under(report, 'files'));
  service.files?.forEach((file, n) => checkProviderFile(scheme, service, file, under(report, 'files', n)));
}

/** What no single field can show: clashes, reserved values and the limits of the chips in use. */
export function checkScheme(scheme: Scheme, report: Report): void {
  const { numbers, services, files } = scheme;
  if (numbers.first.length !== numbers.last.length)
    report(['numbers', 'last'], 'must have as many digits as the first number');
  else if (numbers.first > numbers.last)
    report(['numbers', 'last'], 'must not be lower than the first number');

  reportClashes(scheme.fields ?? [], 'id', ({ name }) => name, under(report, 'fields'));
  scheme.fields?.forEach(({ choices }, at) => choices && checkChoices(choices, under(report, 'fields', at)));
  reportClashes(files, 'id', () => 'another file', under(report, 'files'));
  files.forEach((file, at) => {
    if (!schemeFileBytes(file))
      report(
        ['files', at, 'content'],
        file.format === 'hex' ? 'must be pairs of hex digits' : 'must be plain English (ASCII) characters',
      );
  });
  for (const key of ['id', 'usid', 'aid'] as const)
    reportClashes(services, key, ({ name }) => name, under(report, 'services'));
  services.forEach((service, at) => checkService(scheme, service, at, under(report, 'services', at)));
}
