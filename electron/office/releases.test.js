import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { CONTRACT } from '../../shared/ipc/contract';
import { DESK_ANSWERS, readersReportSchema } from './protocol';

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));

const digestOf = (schema) =>
  createHash('sha256')
    .update(JSON.stringify(z.toJSONSchema(schema, { unrepresentable: 'any', io: 'input' })))
    .digest('hex')
    .slice(0, 12);

test('what head office takes from a desk changes only with the minor version', async () => {
  const lines = [
    ...Object.entries(CONTRACT).map(([name, { request }]) => `${name} ${digestOf(request)}`),
    ...Object.entries(DESK_ANSWERS).map(([name, answer]) => `answer:${name} ${digestOf(answer)}`),
    `news:readers ${digestOf(readersReportSchema)}`,
  ];
  await expect(`${lines.sort().join('\n')}\n`).toMatchFileSnapshot(
    `../testing/fixtures/contracts/${version.replace(/\.\d+$/, '')}.txt`,
  );
});
