import { expect, test } from 'vitest';
import { fromHex, toHex } from '../bytes';
import { dataOf, findApplication, findFile } from '../card/image';
import { example, FREDERICK, imageOf } from '../testing/people';
import { diagnoseService } from './diagnose';
import { withItems } from './free-access';
import { recordsIn, withFiles, withRecords } from './lists';
import { mendOver } from './mend';
import { parseTlv } from './tlv';

const ours = findApplication(imageOf(example, FREDERICK), 'F40111');
const [index, freeAccess] = ours.files;
const shared = withFiles(ours, [
  withRecords(example, index, [...recordsIn(index), 'DF7001']),
  withItems(freeAccess, 'CCDA', [], [{ tag: 'DF70', format: 'ascii', value: 'theirs' }]),
]);
const sound = dataOf(findFile(shared, 1));
const ourLengths = parseTlv(fromHex(sound))
  .objects[0].inner.objects.slice(0, -1)
  .map(({ lengthAt }) => lengthAt);

const BYTES = [...Array(16).keys(), 0x50, 0x5f, 0x7f, 0x81, 0xdf, 0xff];

test.each([0, 1, ...ourLengths])('a Free Access File with its byte %i wrong is mended exactly', (at) => {
  const wrong = [];
  for (const byte of BYTES) {
    const data = toHex(fromHex(sound).with(at, byte));
    const found = withFiles(shared, [{ ...findFile(shared, 1), content: { kind: 'read', data } }]);
    const { application } = mendOver(found, diagnoseService(found, ours, []), example);
    if (JSON.stringify(application) !== JSON.stringify(shared))
      wrong.push(`${byte} ${dataOf(findFile(application, 1))}`);
  }
  expect(wrong).toEqual([]);
});
