import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson } from './json';
import { failureOf } from './testing/people';

const withLine3 = (line) => `{\n  "forename": "Tess",\n  ${line}\n  "postcode": "ZZ1 1ZZ"\n}\n`;

test.each([
  [withLine3('"surname": “Testcard”,'), 'line 3 has curly quotation marks'],
  [withLine3('"surname": "Testcard”,'), 'line 3 has curly quotation marks'],
  [withLine3('“surname”: "Testcard",'), 'line 3 has curly quotation marks'],
  [withLine3('"surname": "O’Testcard"'), 'line 3 lacks a comma'],
  [withLine3('"surname": "Testcard,'), 'line 3 lacks a quotation mark'],
  [withLine3(`"surname": 'Testcard',`), 'line 3 has single quotation marks'],
  [withLine3('"surname": Testcard,'), 'line 3 has a word with no quotation marks'],
  [withLine3('surname: "Testcard",'), 'line 3 has a word with no quotation marks'],
  [withLine3('"surname" "Testcard",'), 'line 3 lacks a colon'],
  [withLine3('"surname": ,'), 'line 3 has no value'],
  [withLine3('"surname": "Testcard",,'), 'line 3 has two commas'],
  [withLine3('"surname":\u00a0"Testcard",'), 'line 3 has an invisible character'],
  [withLine3('"surname": "Test\tcard",'), 'line 3 has a tab'],
  [withLine3('"notes": "C:\\Scans",'), 'line 3 has a backslash'],
  [withLine3('"pin": 0482,'), 'line 3 has a value that needs quotation marks'],
  [withLine3('"dateOfBirth": 1980-02-29,'), 'line 3 has a value that needs quotation marks'],
  [withLine3('"oneName": True,'), 'line 3 must have true'],
  [withLine3('// the surname'), 'line 3 has a comment'],
  [withLine3('"forename": "Tessa",'), '“forename” a second time on line 3'],
  ['{\n  "forename": "Tess",\n}', 'line 2 has a comma after the last entry'],
  ['{\n  "forename": "Tess"\n', 'stops at line 2'],
  ['{\n  "forename": "Te', 'stops at line 2'],
  ['{}\n{}', 'line 2 comes after its last bracket'],
  ['```json\n{}\n```', 'has ``` round it'],
  ['Tess Testcard', 'does not begin with {'],
])('slip %# is placed and named, with any line ending', (text, words) => {
  for (const ending of ['\n', '\r\n', '\r']) {
    const { message } = failureOf(() => parseJson(text.replaceAll('\n', ending), 'file'));
    expect(message).toContain(words);
    expect(message).not.toMatch(/Tess|card|0482/);
  }
});

test('in a dump, the slip named is not one that is tolerated', () =>
  expect(() => parseJson('{\n 7: {},\n "a": “b”\n}', 'file', { lenient: true })).toThrow('line 3 has curly'));

test('sound JSON is never refused, and spoilt JSON always in words', () =>
  fc.assert(
    fc.property(
      fc.jsonValue({ maxDepth: 3 }),
      fc.nat(),
      fc.constantFrom(...'"\\,:{]x\n'),
      (value, n, slip) => {
        const text = JSON.stringify({ value }, null, 1);
        expect(parseJson(text, 'file')).toEqual(JSON.parse(text));
        const at = n % text.length;
        try {
          parseJson(text.slice(0, at) + slip + text.slice(at), 'file');
        } catch ({ message }) {
          expect(message).toMatch(/line \d|does not begin/);
        }
      },
    ),
    { seed: 5, numRuns: 300 },
  ));
