// What a draft is held to before it is published. None of it is in the schema: a stored scheme must open and issue as it is.
import { getContrast } from 'color2k';
import { DIRECTORY_AID, ServiceFile } from '../citizen/profile';
import { checkConformance, type Finding } from '../conformance/check';
import { toCardText } from '../holder/text';
import { TEXT_KEYS } from '../paper/texts';
import { gapsFor, unfilledIn, wordingOf } from '../paper/wording';
import { listed } from '../words';
import { specimenImage } from './outlook';
import type { Scheme } from './scheme';
import { LONGEST_LABEL } from './scheme-shape';

export const NEW_SERVICE = 'New service';
export const NEW_ITEM = 'New item';

/** WCAG's least for large text. */
const LEAST_CONTRAST = 3;

export function isPlaceholder(text: string): boolean {
  return /^new\s+(service|item)\s*\d*$/i.test(text.trim());
}

/** The label that a service has until it is given one of its own. */
export function labelFor(name: string): string {
  return toCardText(name).trim().slice(0, LONGEST_LABEL).trim();
}

function wordingProblems(scheme: Scheme): [string, string][] {
  return (['en', 'cy'] as const).flatMap((language) =>
    TEXT_KEYS.flatMap((key): [string, string][] => {
      // Welsh that only borrows the English is corrected there.
      if (language === 'cy' && scheme.face.texts?.cy?.[key] === undefined) return [];
      const gap = unfilledIn(wordingOf(scheme, language, key), key);
      const known = gapsFor(key).map((name) => `{${name}}`);
      const advice = known.length ? `here you can use ${listed(known, 'or')}` : 'nothing is filled in here';
      return gap ? [[`face.texts.${language}.${key}`, `${gap} would be printed as it is: ${advice}`]] : [];
    }),
  );
}

/** Forms and spreadsheets know a service or an item by its name alone. */
function isRepeated(list: { name: string }[], at: number): boolean {
  const names = list.map(({ name }) => name.trim().toLowerCase());
  return Boolean(names[at]) && names.indexOf(names[at]!) < at;
}

/** By path, as `problemsOf` gives them. The draft need not be sound. */
export function unfinishedIn(scheme: Scheme): Map<string, string> {
  const found = new Map<string, string>();
  scheme.services.forEach(({ name, label, items }, at) => {
    if (isPlaceholder(name)) found.set(`services.${at}.name`, 'give the service its real name');
    else if (isRepeated(scheme.services, at))
      found.set(`services.${at}.name`, 'another service has this name');
    else if (isPlaceholder(label) || !label.trim())
      found.set(
        `services.${at}.label`,
        label.trim() ? `“${label}” would go on every card` : 'cannot be blank',
      );
    items.forEach((item, n) => {
      if (isPlaceholder(item.name))
        found.set(`services.${at}.items.${n}.name`, 'give the item its real name');
      else if (isRepeated(items, n))
        found.set(`services.${at}.items.${n}.name`, 'another item of this service has this name');
    });
  });
  const { ink, background, artwork } = scheme.face;
  // Artwork covers the background.
  if (!artwork && getContrast(ink, background) < LEAST_CONTRAST)
    found.set('face.ink', 'too close to the background to be read: make one lighter or the other darker');
  return new Map([...found, ...wordingProblems(scheme)]);
}

export interface PreviewFinding extends Finding {
  /** Where one setting cures it. */
  fix?: { name: string; path: (string | number)[]; value: number };
}

function fixFor({ services }: Scheme, { rule, aid, file }: Finding): PreviewFinding['fix'] {
  const at = services.findIndex((service) => service.aid === aid);
  if (rule === 'free-access-size' && at >= 0)
    return { name: 'Make it 128 bytes', path: ['services', at, 'fileSize'], value: 128 };
  if (rule !== 'spare-records' || file !== ServiceFile.index) return undefined;
  const [path, used] =
    aid === DIRECTORY_AID
      ? [['directoryCapacity'], services.length]
      : [['services', at, 'indexCapacity'], services[at]!.items.length];
  return { name: `Give it ${used + 1} records`, path, value: used + 1 };
}

/** What the inspector would say of a card with every service and item, typical or at its longest. What can be fixed comes first. */
export function inspectPreview(scheme: Scheme): PreviewFinding[] {
  const findings = (['typical', 'longest'] as const).flatMap(
    (kind) => checkConformance(specimenImage(scheme, kind)).findings,
  );
  const distinct = new Map(
    findings.map((finding) => [`${finding.rule} ${finding.aid} ${finding.file}`, finding]),
  );
  const all = [...distinct.values()].map((finding) => ({ ...finding, fix: fixFor(scheme, finding) }));
  return [...all.filter(({ fix }) => fix), ...all.filter(({ fix }) => !fix)];
}
