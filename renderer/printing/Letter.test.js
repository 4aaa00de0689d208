import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { expect, test, vi } from 'vitest';
import { example, TESS } from '../../shared/testing/people';
import { Letter, PinLetter } from './Letter';

vi.mock('./CardFace', () => ({ Specimen: () => null }));

const holder = { ...TESS, services: {}, cardNumber: '6337100000000001', expiry: '2040-01-31' };
const child = { ...holder, dateOfBirth: `${new Date().getFullYear() - 8}-01-01`, guardian: 'Pat Testcard' };
const textOf = (letter, to) =>
  renderToStaticMarkup(createElement(letter, { scheme: example, holder: to, pin: '1234' })).replace(
    /<.*?>/g,
    ' ',
  );

test('a letter to a parent speaks of the child’s card', () => {
  expect(textOf(Letter, holder)).toMatch(/Dear Tess Testcard.*Your new card/s);
  expect(textOf(Letter, child)).toMatch(/Dear Pat Testcard.*A new card for Tess Testcard/s);
  expect(textOf(Letter, child) + textOf(PinLetter, child)).not.toMatch(/\byour\b/i);
});
