import { expect, test } from 'vitest';
import { findApplication, findFile } from '../card/image';
import { summarise } from '../inspect/summary';
import {
  example,
  FREDERICK,
  imageOf,
  starter,
  TESS,
  TESS_WITH_EVERYTHING,
  TODAY,
  variantOf,
  withAesParking,
} from '../testing/people';
import { checkConformance, RULES } from './check';

const [DIRECTORY, CCDA, LIBRARY] = ['F40110', 'F40111', 'F40114'];
const sound = () => imageOf(starter, { ...TESS, pin: '4821', services: { library: { DF01: 'L0042' } } });

const file = (image, aid, id) => findFile(findApplication(image, aid), id);
const settings = (aid, id, changes) => (image) => Object.assign(file(image, aid, id).settings, changes);
const keys = (aid, changes) => (image) => Object.assign(findApplication(image, aid).keys, changes);
const drop = (aid, id) => (image) => {
  if (id === undefined)
    image.applications = image.applications.filter((application) => application.aid !== aid);
  else findApplication(image, aid).files.splice(id, 1);
};
const addFile = (aid, id, like) => (image) =>
  findApplication(image, aid).files.push({ ...file(image, ...like), id });
/** Overwrites bytes in place. */
const patch = (aid, id, from, to) => (image) => {
  const { content } = file(image, aid, id);
  expect(content.data).toMatch(from);
  content.data = content.data.replace(from, to);
};
const both =
  (...faults) =>
  (image) =>
    faults.forEach((fault) => fault(image));

/** For each rule: a fault that trips it, then any other rules that the same fault must trip. */
const FAULTS = {
  'directory-present': [drop(DIRECTORY)],
  'ccda-present': [drop(CCDA), 'directory-entry-without-application'],
  'aid-reserved': [
    both((image) => (findApplication(image, LIBRARY).aid = 'F4013C'), patch(DIRECTORY, 0, LIBRARY, 'F4013C')),
  ],
  'random-uid': [(image) => (image.uid = '08A1B2C3')],
  mad3: [(image) => image.applications.push({ aid: 'FFFFFF', listing: 'complete', files: [] })],
  'key-type': [keys(CCDA, { type: 'aes' })],
  'service-key-type': [keys(LIBRARY, { type: 'aes' })],
  'card-key-control': [(image) => (image.keys.settings = 0x0f)],
  'application-key-control': [keys(LIBRARY, { settings: 0x0f })],
  'key-version-zero': [keys(LIBRARY, { versions: [1, 0] })],
  'saved-length': [patch(LIBRARY, 1, /FFFF$/, '')],
  'directory-files': [drop(DIRECTORY, 3)],
  'service-files': [drop(LIBRARY, 0)],
  'reserved-file-id': [addFile(DIRECTORY, 4, [DIRECTORY, 3])],
  'provider-file': [
    both(
      addFile(LIBRARY, 7, [CCDA, 2]),
      (image) => (file(image, LIBRARY, 7).settings = { type: 'backup', comms: 3, rights: '1110', size: 32 }),
    ),
  ],
  'file-type': [settings(CCDA, 1, { type: 'standard' })],
  'versions-file-type': [settings(DIRECTORY, 3, { type: 'standard' })],
  'record-size': [settings(LIBRARY, 0, { recordSize: 4, maxRecords: 3, records: 3 })],
  'file-size': [both(settings(DIRECTORY, 2, { size: 7 }), patch(DIRECTORY, 2, /$/, 'FF'))],
  'free-access-size': [both(settings(LIBRARY, 1, { size: 127 }), patch(LIBRARY, 1, /FF$/, ''))],
  'plain-communication': [settings(CCDA, 0, { comms: 3 })],
  'data-file-communication': [settings(CCDA, 2, { comms: 3 })],
  'free-read': [settings(CCDA, 1, { rights: '11F1' })],
  'open-to-overwrite': [settings(CCDA, 1, { rights: 'E1FE' })],
  'number-and-expiry-sealed': [settings(DIRECTORY, 1, { rights: 'E1F1' })],
  'write-rights': [settings(DIRECTORY, 0, { rights: 'E111' })],
  'right-without-key': [settings(LIBRARY, 1, { rights: 'E5F5' })],
  'directory-aid-range': [patch(DIRECTORY, 0, /F{10}$/, '0009A00216')],
  'directory-entry-without-application': [drop(LIBRARY)],
  'application-not-in-directory': [patch(DIRECTORY, 0, '0002F40114', 'FFFFFFFFFF')],
  'directory-mapping': [patch(DIRECTORY, 0, /F{10}$/, '0009F40114')],
  'directory-byte-order': [patch(DIRECTORY, 0, '0001F401110002F40114', '01001101F402001401F4')],
  'reserved-records': [patch(CCDA, 0, /F{6}$/, '000000')],
  'spare-records': [
    both(settings(LIBRARY, 0, { maxRecords: 1, records: 1 }), patch(LIBRARY, 0, /F{18}$/, '')),
  ],
  'index-entry-without-item': [patch(CCDA, 0, /F{6}$/, 'DF6D01'), 'spare-records'],
  'item-not-in-index': [patch(CCDA, 0, 'DF3301', 'FFFFFF')],
  'duplicate-item': [patch(CCDA, 0, /F{6}$/, 'DF3301'), 'spare-records'],
  wrapper: [patch(LIBRARY, 1, /^E0..(.*)/, '$1FFFF')],
  'tlv-lengths': [patch(LIBRARY, 1, 'DF0106', 'DF0126')],
  'label-first': [patch(LIBRARY, 1, /(5008.{16})(DF0106.{12})/, '$2$1')],
  'classic-checksum': [patch(LIBRARY, 1, 'FFFFFFFF', 'C002FB15')],
  'free-access-padding': [patch(LIBRARY, 1, /FF$/, '00')],
  'item-length': [patch(DIRECTORY, 1, /.*/, '00'.repeat(10))],
  'data-file-padding': [patch(CCDA, 2, /FF$/, '00')],
  'item-format': [patch(CCDA, 1, '5F2B0502', '5F2B0501')],
  'unknown-format': [patch(LIBRARY, 1, 'DF010600', 'DF010607')],
  ascii: [patch(CCDA, 1, '54657373', '54E97373')],
  bcd: [patch(DIRECTORY, 3, '0100', '0A00')],
  date: [patch(CCDA, 1, '19800229', '19810229')],
  'non-standard-number': [both(patch(DIRECTORY, 1, /01$/, '0F'), patch(CCDA, 1, '00041301', '0004130F'))],
  'number-agrees': [patch(DIRECTORY, 1, /01$/, '02')],
  'expiry-agrees': [patch(DIRECTORY, 2, /15$/, '16')],
};

function checkWith(fault) {
  const image = sound();
  fault(image);
  return { image, ...checkConformance(image) };
}

test.each(RULES.map(({ name }) => name))('a card trips %s, and no rule that it should not', (name) => {
  const [fault, ...others] = FAULTS[name];
  const { findings, checks } = checkWith(fault);
  expect(new Set(findings.map(({ rule }) => rule))).toEqual(new Set([name, ...others]));
  expect(checks.find(({ rule }) => rule === name).result).toBe('failed');
  expect(JSON.stringify(findings)).not.toMatch(/Tess|1980|6337/);
});

test.each([
  [example, FREDERICK],
  [example, { ...FREDERICK, forename: 'A'.repeat(80), services: { library: { DF01: 'L1' } } }],
  [starter, TESS_WITH_EVERYTHING],
  [starter, { ...TESS_WITH_EVERYTHING, services: { parking: {} } }],
  [variantOf(starter, (scheme) => (scheme.reservedRecords = 'unwritten')), TESS_WITH_EVERYTHING],
])('our own cards pass every rule (%#)', (scheme, holder) => {
  const { findings, checks } = checkConformance(imageOf(scheme, holder));
  expect([findings, checks.filter(({ result }) => result === 'not checked')]).toEqual([[], []]);
});

test('AES under a service’s own key is only a note', () => {
  expect(checkConformance(imageOf(withAesParking, TESS_WITH_EVERYTHING)).findings).toMatchObject([
    { severity: 'note' },
  ]);
});

test('a finding names its bytes', () => {
  const { image, findings } = checkWith(FAULTS.date[0]);
  const [{ aid, file: id, offset, length }] = findings;
  expect(file(image, aid, id).content.data.slice(2 * offset, 2 * (offset + length))).toBe('0219810229');
});

test.each(RULES.map(({ name }) => name))('%s is never passed on a card whose fault was not read', (name) => {
  const { image } = checkWith(FAULTS[name][0]);
  const blindings = [
    ({ files }) => files.forEach((found) => (found.content = { kind: 'unread' })),
    ({ files }) =>
      files.forEach((found) => found.content.data && (found.content.data = found.content.data.slice(0, 4))),
    ({ files }) => files.forEach((found) => delete found.settings),
    (application) => Object.assign(application, { keys: undefined, files: [], listing: 'partial' }),
  ];
  for (const blind of blindings) {
    const blinded = structuredClone(image);
    blinded.applications.forEach(blind);
    expect(checkConformance(blinded).checks.find(({ rule }) => rule === name).result).toMatch(
      /failed|not checked/,
    );
  }
});

test.each([
  ['sound', () => {}, TODAY],
  ['sound', () => {}, '2031-05-15'],
  ['expired', () => {}, '2031-05-16'],
  ['faulty', FAULTS['number-agrees'][0], TODAY],
  ['sound so far', (image) => (file(image, CCDA, 0).content = { kind: 'unread' }), TODAY],
  ['blank', (image) => (image.applications = []), TODAY],
  ['unknown', (image) => Object.assign(image, { applications: [], listing: 'partial' }), TODAY],
])('the verdict can be %s', (verdict, fault, today) => {
  const { image, ...conformance } = checkWith(fault);
  expect(summarise(image, conformance, today).verdict).toBe(verdict);
});
