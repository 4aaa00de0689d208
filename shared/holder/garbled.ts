// The marks that text bears once it has been saved or read in the wrong encoding.

/** What Windows-1252 shows for the second byte of a UTF-8 letter. */
const SECOND_BYTE = '[\\u0080-\\u00BF€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘“”•–—˜™š›œžŸ]';
/** Signs that stand where other code pages have letters. */
const SIGN = '[‚ƒ„†‡ˆ‰‹›˜¡¢¤¥¦§¨©ª«¬¯±³¶¸¹»¼¾¿÷£€•]';

const READ_WRONGLY = new RegExp(
  [
    `[ÃÂÄÅ]${SECOND_BYTE}|\\p{Ll}(Ã|[ÄÅ]’)|â€|á[º»]|ï¿½|[ÐÑ]${SECOND_BYTE}[ÐÑ]`,
    '√[^\\s\\d]|‚Ä|[├┼┬]',
    '[\\u0080-\\u009F]',
    `[A-Za-z]${SIGN}[A-Za-z]|(?<![\\p{L}\\d])[ƒ†‡ˆ‰£¥¯¦][a-z]{2}|[A-Za-z]{2}[ƒ‡ˆ‰³¹¿](?!\\d)`,
    // An opening quotation mark that ends a word, or a closing one inside it.
    '[a-z]{2}‚|[A-Za-z][a-z]‘(?![a-z])|[A-Za-z][“”][a-z]|\\b[A-Z][a-z]*[–—][a-z]{1,3}\\b(?<!\\b\\w+[–—](on|in|le|by|de|la|en|the))',
    // An accented capital inside a word, other than after Mac and its like.
    '(?<!\\b(Ma?c|[Dd][aeiu]|[Ll][ae]|[hnt]))(?<=[a-z])[À-ÖØ-ÞŠŒŽŸ]|\\b[A-Z][À-ÖØ-ÞŠŒŽŸ][A-Z]?[a-z]|\\bÕ[A-Z][a-z]',
  ].join('|'),
  'u',
);
const ESCAPED =
  /&(#\d+|#x[\da-f]+|amp|apos|quot|nbsp|[lr]squo|[a-z](acute|grave|circ|uml|tilde|cedil));|\\u[\da-f]{4}|\\['"]|_x[\da-f]{4}_|%[2c-e][\da-f]/i;

/** Of a few words at most: it is slow. */
export function looksMisread(text: string): boolean {
  return /[^\0-\x7f]/.test(text) && READ_WRONGLY.test(text);
}

/** What is wrong, if anything. No name or address has a question mark; in other text one is a loss only inside a word. */
export function garblingOf(text: string, isNameOrAddress: boolean): string | undefined {
  const cure = 'Type it again, or save its file as CSV UTF-8 or xlsx';
  if (
    text.includes('\uFFFD') ||
    (isNameOrAddress ? text.includes('?') : /\p{L}\?+\p{L}/u.test(text) && !/[/=]/.test(text))
  )
    return `has lost letters: “${text.slice(0, 80)}”. ${cure}`;
  const isGarbled = isNameOrAddress
    ? looksMisread(text) || ESCAPED.test(text)
    : /Ã[\u00A1-\u00BF]|â€/.test(text);
  return isGarbled ? `has garbled letters: “${text.slice(0, 80)}”. ${cure}` : undefined;
}
