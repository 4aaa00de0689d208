import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { ROOT } from './support/cli';
import { test } from './support/window';

const lessonsIn = (name) => JSON.parse(readFileSync(join(ROOT, 'assets', 'lessons', `${name}.json`))).lessons;

/** What a learner does for each step that is not a question, in order. */
function deedsOf(window) {
  const press =
    (...names) =>
    async () => {
      for (const name of names) await window.button(name).first().click();
    };
  const branch = (name) => window.page.getByRole('treeitem', { name }).first();
  const open = async (application, file) => {
    await branch(application).dblclick();
    await window.page.getByRole('treeitem', { name: file }).last().click();
  };
  const tab = (name) => () => window.tab(name);
  const fill = press('Fill in a made-up person', 'Continue', 'Skip the photo');
  const lay = () =>
    window.page
      .getByRole('region', { name: 'Practice tray' })

      .getByRole('button')
      .first()
      .click();
  const layBlank = () => window.lay(/Blank EV1 4K/);
  const write = press('Write this card');
  return {
    issue: [fill, layBlank, write],
    lifted: [
      fill,
      async () => {
        await layBlank();
        await write();
        await expect(window.page.locator('.stages [aria-current]')).toHaveText('Cardholder details');
        await press('Remove card')();
      },
      () => window.lay('Half-written').then(press('Finish this card')),
    ],
    change: [
      lay,
      async () => {
        await press('Edit details')();
        await window.fill({ Surname: 'Newname' });
        await press('Continue', 'Save and update the card')();
      },
      async () => {
        await press('Remove card')();
        await lay();
        await press('Replace', 'Continue')();
        await layBlank();
        await write();
      },
    ],
    privacy: [
      lay,
      () =>
        press(/with the PIN/)()
          .then(() => window.fill({ PIN: '1234' }))
          .then(press('Open the items')),
    ],
    files: [
      lay,
      tab('Bytes'),
      () => open(/Service Directory/, /^Services directory/),
      () => open(/^Library F4/, /^Index/),
    ],
    tlv: [
      lay,
      tab('Bytes'),
      () => branch(/^Surname/).click(),
      () => window.page.getByRole('gridcell', { selected: true }).nth(2).click(),
    ],
    rights: [lay, tab('Bytes'), () => branch(/^File 02/).click()],
    copies: [lay, () => tab('Bytes')().then(() => branch(/^Free Access File/).click())],
    memory: [lay, tab('Memory'), () => window.goTo('Scheme').then(tab('Memory'))],
    clinic: [lay, tab('Conformance'), press('Show the bytes')],
  };
}

async function complete(window, { id, title, steps }) {
  const coach = window.page.getByRole('region', { name: 'Lesson', exact: true });
  const deeds = deedsOf(window)[id.split('-')[0]];
  await window.button(`Start: ${title}`).click();
  for (const [at, { options }] of steps.entries()) {
    await expect(coach).toContainText(`${title} · step ${at + 1} of`);
    if (!options) {
      await deeds.shift()();
      continue;
    }
    const [wrong, right] = [false, true].map((wanted) =>
      options.find((option) => Boolean(option.right) === wanted),
    );
    await window.button(wrong.text, coach).click();
    await expect(coach).toContainText(`Not quite. ${wrong.why}`);
    if (id === 'tlv') await window.look('lesson');
    await window.button(right.text, coach).click();
    await window.button('Resume').click();
  }
  await window.button('Back to the lessons').click();
}

for (const [track, tab] of [
  ['desk', 'Lessons'],
  ['technical', 'Lessons'],
  ['clinic', 'Fault clinic'],
]) {
  test(`every lesson of the ${track} track is completed, and stays so`, async ({ window, cli }) => {
    const lessons = lessonsIn(track);
    await window.open();
    await window.goTo('Learn');
    await window.tab(tab);
    for (const lesson of lessons) await complete(window, lesson);
    await window.close();
    await window.open();
    await window.goTo('Learn');
    await window.tab(tab);
    await window.button('Give your name').click();
    await window.fill({ 'Your name': 'Terry Trainee' });
    await window.look('learner-name');
    await window.button('Use this name').click();
    await window.shows(`${lessons.length} of ${lessons.length} done`);
    await window.look(`learn-${track}`);
    await window.tab('Your record');
    const questions = lessons.flatMap(({ steps }) => steps.filter(({ options }) => options));
    await window.shows(new RegExp(`given ${questions.length} wrong answers?`));
    if (track === 'clinic') await window.look('learn-record');
    const pdf = await window.saving(join(cli.folder, 'record.pdf'), () =>
      window.menu('Training record', 'Save as PDF'),
    );
    expect(String(pdf.subarray(0, 4))).toBe('%PDF');
  });
}

test('a lesson asks before it clears the desk’s form', async ({ window }) => {
  await window.open();
  await window.fill({ Surname: 'Halftyped' });
  const start = async () => {
    await window.goTo('Learn');
    await window
      .button(/^Start/)
      .first()
      .click();
  };
  await start();
  await window.look('lesson-start');
  await window.button('Cancel').click();
  await window.goTo('Desk');
  await expect(window.field('Surname')).toHaveValue('Halftyped');
  await start();
  await window.button('Start it').click();
  await window.goTo('Desk');
  await expect(window.field('Surname')).toHaveValue('');
});

test('a card is explored, an issue stepped through, and a term looked up', async ({ window }) => {
  const page = await window.open();
  await window.goTo('Learn');
  await window.tab('Explore a card');
  await window.button('Expiry date').click();
  await expect(page.getByRole('grid', { name: 'Bytes of Expiry date' })).toBeVisible();
  await window.look('learn-explore');
  await window.tab('Step through');
  await window.shows('No applications yet');
  await window.field('Command').fill('60');
  await window.button('Back').click();
  await window.shows('Command 59 of');
  await window.look('learn-step-through');

  await window.tab('Calculators');
  await window.field('Write').selectOption('F');
  await expect(window.field('Four hex digits')).toHaveValue('EFF2');
  await window.fill({ 'Bytes 6 to 8 of the trailer': 'ff 07 80' });
  await expect(window.field('Trailer')).toHaveValue('1');
  await window.shows('8C7F46D76CE01266');
  await window.look('learn-calculators');
  await window.button('Access bits').click();
  await window.look('term');
  await window.button('Open the glossary').click();
  await window.fill({ 'Find a term': 'sector' });
  await window.shows('unit of protection');
  await window.look('learn-glossary');
});

test('cardwright tools works both ways', async ({ cli }) => {
  const json = async (...args) => (await cli.run('tools', ...args, '--json')).json;
  expect(await json('mf-password', 'A0A1A2A3A4A5', 'b0 b1 b2 b3 b4 b5')).toMatchObject({
    password: '8C7F46D76CE01266',
  });
  expect(await json('rights', 'free', '1', 'never', '2')).toEqual(await json('rights', 'e1f2'));
  expect(await json('key-settings', '--master-changeable', '--free-listing', '--changeable')).toEqual(
    await json('key-settings', '0B'),
  );
  expect(await json('access-bits', '100', '100', '100', '011')).toEqual(
    await json('access-bits', '78', '77', '88'),
  );
  expect(await json('aid', '4011')).toEqual({ madAid: '4011', first: 'F40110', last: 'F4011F' });
  expect(await json('status', 'AE')).toMatchObject({ statusWord: '91AE' });
  expect((await json('uid', '1B:F5:23:27')).forms).toMatchObject({
    '32-bit': '469050151 (hex 1BF52327)',
    '32-bit, reversed': '656667931 (hex 2723F51B)',
    '26-bit, reversed': 'Facility 35, number 62747 (1 001000111111010100011011 1)',
    '34-bit, reversed': '1 00100111001000111111010100011011 1',
    '40-bit': expect.stringContaining('1BF52327EA'),
  });
  expect(await json('mf-password', 'A0', 'B0')).toMatchObject({
    error: { message: 'Key A must be 12 hex digits.' },
  });
});
