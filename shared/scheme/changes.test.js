import { describe, expect, test } from 'vitest';
import { example, starter, variantOf } from '../testing/people';
import { changesBetween } from './changes';
import { pinsLifted } from './pins-lifted';
import { inspectPreview, labelFor, unfinishedIn } from './unfinished';

const HOLDER = {
  postcode: 'ZZ1 1ZZ',
  services: { 'special-needs': { DF02: 'L,S' }, leisure: { DF01: 'M12345' }, parking: {} },
};

describe('what must be confirmed, for a card with Special Needs, Leisure and Parking', () => {
  test.each([
    [['remove:leisure'], ({ services }) => services.splice(2, 2)],
    [['remove:leisure:DF01'], ({ services }) => services[3].items.splice(0, 2)],
    [['id:leisure'], ({ services }) => (services[3].id = 'sport')],
    [
      ['usid:leisure', 'aid:leisure'],
      ({ services }) => Object.assign(services[3], { aid: 'F40120', usid: '8001' }),
    ],
    [['key:parking'], ({ services }) => (services[4].key = 'scheme')],
    [['tag:leisure:DF01'], ({ services }) => (services[3].items[0].tag = 'DF11')],
    [['format:leisure:DF01'], ({ services }) => (services[3].items[0].format = 'bcd')],
    [['maxLength:leisure:DF01'], ({ services }) => (services[3].items[0].maxLength = 5)],
    [[], ({ services }) => (services[3].items[0].maxLength = 6)],
    [['choices:special-needs:DF02'], ({ services }) => services[1].items[1].choices.shift()],
    [[], ({ services }) => services[1].items[1].choices.pop()],
    [['private:special-needs'], ({ services }) => (services[1].private = false)],
    [['cardKey', 'checkKey'], (scheme) => Object.assign(scheme, { cardKey: 'supplier', checkKey: false })],
    [[], ({ services }) => (services[3].items[0].storage = 'pin')],
    [[], ({ services }) => services[3].items.reverse()],
    [[], ({ face }) => (face.texts = { cy: { heading: 'Croeso' } })],
  ])('%j: %s', (keys, change) => {
    const changes = changesBetween(starter, variantOf(starter, change));
    expect(changes).not.toEqual([]);
    const reaching = changes.filter(({ touches }) => touches?.(HOLDER, starter));
    expect(reaching.flatMap(({ confirm }) => confirm?.key ?? [])).toEqual(keys);
  });
});

test('changes are told in the editor’s words, once each', () => {
  const draft = {
    ...example,
    name: 'Ours',
    validityMonths: 12,
    services: [...example.services, starter.services[4]],
  };
  expect(changesBetween(example, draft).map(({ where, what }) => `${where}: ${what}`)).toEqual([
    'Parking: A new service, labelled “Parking” on the chip, with “Parking reference” (free to read)',
    'General: Name: Example citizen card → Ours',
    'General: Months that a card is valid: 60 → 12',
  ]);
});

describe('a PIN item made free', () => {
  const before = variantOf(starter, ({ services }) => {
    services[3].items[0].storage = 'pin';
    services[3].items.push({ tag: 'DF09', name: 'Contact', format: 'ascii', from: 'phone', storage: 'pin' });
    services[4].items.push({ tag: 'DF09', name: 'Membership number', format: 'ascii' });
  });
  const free = (item, changes) => Object.assign(item, { storage: 'free-access' }, changes);

  test.each([
    ['where it is', ['free:leisure:DF01'], ({ services }) => free(services[3].items[0])],
    [
      'under another name',
      ['free:leisure:DF01'],
      ({ services }) => free(services[3].items[0], { name: 'Ref' }),
    ],
    [
      'under another tag',
      ['free:leisure:DF20'],
      ({ services }) => free(services[3].items[0], { tag: 'DF20' }),
    ],
    [
      'in another service',
      ['free:library:DF20'],
      ({ services }) => services[2].items.push(free(services[3].items.shift(), { tag: 'DF20' })),
    ],
    [
      'by filling a free item from the same place',
      ['free:parking:DF02'],
      ({ services }) => (services[4].items[0].from = 'phone'),
    ],
    ['is not a namesake that was free already', [], () => {}],
  ])('%s', (_, keys, change) => {
    expect(pinsLifted([before], variantOf(before, change)).map(({ confirm }) => confirm.key)).toEqual(keys);
  });
});

describe('what cannot be published', () => {
  const wording = (language, key, text) => (scheme) => (scheme.face.texts = { [language]: { [key]: text } });

  test.each([
    [['services.2.name'], ({ services }) => (services[2].name = 'New service')],
    [['services.2.label'], ({ services }) => (services[2].label = 'new Service 2')],
    [['services.2.items.0.name'], ({ services }) => (services[2].items[0].name = 'New item')],
    [[], ({ services }) => (services[2].name = 'New services for residents')],
    [['face.ink'], ({ face }) => (face.ink = '#1C7077')],
    [['face.texts.en.greeting'], wording('en', 'greeting', 'Dear {Name},')],
    [['face.texts.en.greeting'], wording('en', 'greeting', 'Dear {{name}},')],
    [['face.texts.cy.greeting'], wording('cy', 'greeting', 'Annwyl {name,')],
    [['face.texts.en.ifFound'], wording('en', 'ifFound', 'Return it to {name}')],
    [['face.texts.en.sender'], wording('en', 'sender', '{sender}')],
    [[], wording('en', 'own', '{name}: {scheme} {lastDigits}, from {sender}')],
  ])('%j', (paths, change) => expect([...unfinishedIn(variantOf(starter, change)).keys()]).toEqual(paths));

  test('a label that follows a name is one that the chip can hold', () => {
    expect(labelFor('Caffi’r ysgol, Ynys Môn: school meals')).toBe("Caffi'r ysgol, Ynys Mon: school");
  });
});

test('the inspector’s rules find a full index and a full directory, and their fixes cure them', () => {
  expect([inspectPreview(example), inspectPreview(starter)]).toEqual([[], []]);
  const draft = variantOf({ ...starter, directoryCapacity: 5 }, ({ services }) =>
    services[3].items.push({ tag: 'DF09', name: 'Locker', format: 'ascii' }),
  );
  expect(inspectPreview(draft).map(({ message, fix }) => [message, fix.path.join('.'), fix.value])).toEqual([
    ['Service Directory: Services directory is full.', 'directoryCapacity', 6],
    ['Leisure: Index is full.', 'services.3.indexCapacity', 5],
  ]);
  draft.directoryCapacity = 6;
  draft.services[3].indexCapacity = 5;
  expect(inspectPreview(draft)).toEqual([]);
});
