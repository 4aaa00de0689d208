import anyAscii from 'any-ascii';

/** Drops what pasting brings along unseen: stray and non-breaking spaces, soft hyphens, zero-width marks. */
export function tidy(text: string): string {
  return text
    .normalize('NFC')
    .replace(/\p{Cf}/gu, '')
    .replace(/\s+/g, ' ')
    .trim();
}

/** Nearly all text is, and an import of many rows is much quicker for knowing it. */
const isPlain = (text: string): boolean => /^[ -~]*$/.test(text);

/** The card holds ASCII only. */
export function toCardText(text: string): string {
  return isPlain(text) ? text : anyAscii(text);
}

/** A character that has no honest spelling in ASCII, if there is one. */
export function unwritableCharacter(text: string): string | undefined {
  const unwritable = (character: string): boolean =>
    /[\p{C}\p{Emoji_Presentation}\uFFFD]/u.test(character) ||
    (anyAscii(character) === '' && !/[\p{L}\p{M}]/u.test(character));
  return isPlain(text) ? undefined : [...text].find(unwritable);
}

/** Whether the chip's spelling differs by more than the shape of a quotation mark or a dash. */
export function needsRespelling(text: string): boolean {
  return !isPlain(text.replace(/[‘’ʼ“”‐‑–—]/g, ''));
}
