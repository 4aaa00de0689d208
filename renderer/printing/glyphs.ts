import { fullName, type Cardholder } from '../../shared/holder/cardholder';
import { toCardText } from '../../shared/holder/text';

const SIZE = 32;
/** No font has a letter here, so it draws whatever stands in for a missing one. */
const UNASSIGNED = ['\u0378', '\u{10FFFD}'];

function drawn(character: string): string {
  const context = Object.assign(document.createElement('canvas'), { width: SIZE, height: SIZE }).getContext(
    '2d',
    { willReadFrequently: true },
  )!;
  context.font = `${0.75 * SIZE}px system-ui, sans-serif`;
  context.fillText(character, 0, 0.75 * SIZE);
  return context.getImageData(0, 0, SIZE, SIZE).data.join();
}

const known = new Map<string, boolean>();

/** Whether this computer has a font for every letter. Latin, Greek and Cyrillic come with the program. */
export function canBeDrawn(text: string): boolean {
  return (text.match(/[^\P{L}\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}]/gu) ?? []).every(
    (letter) => {
      if (!known.has(letter)) known.set(letter, !UNASSIGNED.map(drawn).includes(drawn(letter)));
      return known.get(letter);
    },
  );
}

export function printable(text: string, spelling?: string): string {
  return canBeDrawn(text) ? text : (spelling ?? toCardText(text));
}

/** A name that would come out as boxes is printed as the chip spells it. */
export function printedName({ forename, surname, chipSpelling }: Omit<Cardholder, 'services'>): string {
  return fullName({
    forename: forename && printable(forename, chipSpelling?.forename),
    surname: surname && printable(surname, chipSpelling?.surname),
  });
}
