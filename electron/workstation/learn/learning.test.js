import { expect, test, vi } from 'vitest';
import inWords from '../../../assets/lessons/commands.json';
import { reportOn } from '../../../shared/inspect/report';
import { markTerms } from '../../../shared/learn/glossary';
import { TODAY } from '../../../shared/testing/people';
import { wiegand } from '../../../shared/tools/uid';
import { tapSimulated } from '../../reader/simulator-link';
import { SimulatedCard } from '../../simulator/simulated-card';
import { writeWhole } from '../../storage/text-file';
import { memoryIssuer, scratchFolder } from '../../testing/bench';
import { ADMINISTRATOR, liveWindow, windowOn } from '../../testing/live';
import { verifyCard } from '../checking/verify';
import { workMfPassword } from '../classic/mf-password';
import { homePath } from '../data/home';
import { inspectCard } from '../inspect/inspect';
import { makeLessonCard } from './lesson-card';

test.each([
  ['sound', 'sound so far', []],
  ['cancelled', 'sound so far', [], 'cancelled'],
  ['copy', 'sound so far', [], 'copy'],
  ['expired', 'expired', [], 'expired'],
  ['service-gone', 'faulty', ['directory-entry-without-application']],
  ['bad-length', 'faulty', ['tlv-lengths']],
  ['open-to-all', 'faulty', ['open-to-overwrite']],
  ['two-numbers', 'faulty', ['number-agrees'], 'altered'],
])(
  'the inspector shows the lesson card “%s” as its case says',
  async (kind, verdict, rules, verified = 'genuine') => {
    const issuer = await memoryIssuer();
    const card = new SimulatedCard(await makeLessonCard(issuer, kind));
    expect((await verifyCard(issuer, tapSimulated(card))).verdict).toBe(verified);
    const { summary, findings } = reportOn(await inspectCard(tapSimulated(card)), {
      today: TODAY,
      schemes: [],
    });
    expect([
      summary.verdict,
      findings.filter(({ severity }) => severity === 'error').map(({ rule }) => rule),
    ]).toEqual([verdict, rules]);
  },
);

test('the step-through has words for every command, fills the card, and stores nothing', async () => {
  const { ask } = await windowOn();
  const moments = await ask('learn.walkthrough');
  expect(moments.filter(({ command }) => !inWords[command])).toEqual([]);
  expect([moments[0], moments.at(-1)].map(({ image }) => image.applications.length)).toEqual([0, 3]);
  expect(await ask('cards.latest', 'issued')).toEqual([]);
});

test('a lesson begun on a live desk leaves the live register alone', async () => {
  const { ask } = await liveWindow();
  await ask('learn.begin', 'change');
  await vi.waitFor(async () => expect((await ask('station.view')).tray[0].holderName).toBe('Lesley Learner'));
  await ask('session.signIn', ADMINISTRATOR);
  expect(await ask('holders.search', 'Learner')).toEqual([]);
});

test('progress is kept for each learner', async () => {
  const home = scratchFolder();
  const { ask } = await windowOn(home);
  await ask('learn.complete', 'issue');
  await ask('learn.chooseLearner', 'Ann');
  await ask('learn.complete', 'issue');
  await ask('learn.chooseLearner', 'Bob');
  await ask('learn.complete', 'tlv');
  expect((await (await windowOn(home)).ask('learn.progress')).completed).toMatchObject([
    { learner: 'Ann', lesson: 'issue' },
    { learner: 'Bob', lesson: 'tlv' },
  ]);
});

test('wrong answers are kept for each learner, beside what an earlier release recorded', async () => {
  const home = scratchFolder();
  const earlier = { learner: 'Ann', lesson: 'clinic-expired', on: '2025-01-01' };
  writeWhole(
    homePath.learning(home),
    JSON.stringify({ format: 'cardwright-learning', formatVersion: 1, learner: 'Ann', completed: [earlier] }),
  );
  const { ask } = await windowOn(home);
  const answer = (option, step = 1) => ask('learn.answer', { lesson: 'clinic-expired', step, option });
  for (const option of [0, 0, 1]) await answer(option);
  await expect(answer(0, 0)).rejects.toThrow('no such answer');
  await ask('learn.chooseLearner', 'Bob');
  await answer(2);
  await ask('learn.complete', 'clinic-expired');
  const { completed, wrongAnswers } = await ask('learn.progress');
  expect(completed).toEqual([earlier, { ...earlier, learner: 'Bob', on: TODAY, isMarked: true }]);
  expect(wrongAnswers).toMatchObject([
    { learner: 'Ann', answer: 'The chip is damaged', rightAnswer: 'It has expired', times: 2 },
    { learner: 'Bob', answer: 'The PIN is wrong', times: 1 },
  ]);
});

test('terms are marked once, and ordinary words are not', () =>
  expect(
    markTerms('First aid, two AIDs, an AID and the Service Directory.')
      .filter(({ term }) => term)
      .map(({ text }) => text),
  ).toEqual(['AIDs', 'Service Directory']));

test.each([
  ['FFFFFFFFFFFF', 'FFFFFFFFFFFF', 'FEFEFEFEFEFE7E00', '007EFEFEFEFEFEFE', '0B54570745FE3AE7'],
  ['A0A1A2A3A4A5', 'B0B1B2B3B4B5', '40424446484A7E00', '007E60626466686A', '8C7F46D76CE01266'],
  ['4D3A99C351DD', '1A982C7E459A', '9A743286A2BA1A00', '0044343058FC8A34', 'D809C46A7484A134'],
])('AN02105’s example with key A %s', (keyA, keyB, dkeyA, dkeyB, password) =>
  expect(workMfPassword(keyA, keyB).json).toEqual({ dkeyA, dkeyB, password }),
);

test('a published 34-bit frame', () => expect(wiegand(1234567890, 32)).toMatch(/^1 [01]{32} 0$/));
