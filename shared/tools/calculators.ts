import { fromHex, hexNumber, toHex, toWire, type Hex } from '../bytes';
import { keySettingsInWords, rightsInWords, type Fact } from '../card/in-words';
import { FREE, NEVER } from '../card/rights';
import { describeStatusWord, DESFIRE_SW1 } from '../card/status';
import {
  conditionBits,
  conditionInWords,
  decodeAccess,
  encodeAccess,
  type Conditions,
} from '../classic/access';
import { madAidName } from '../classic/mad';
import { Failure } from '../errors';
import { listed } from '../words';
import { uidForms } from './uid';

/** What a calculator gives: lines for people, and members for programs. */
export interface Worked {
  facts: Fact[];
  json: Record<string, unknown>;
}

/** As people copy it: in either case, spaced, or after 0x. No message quotes it, since it may be a key. */
export function typedHex(text: string, what: string, ...lengths: number[]): Hex {
  const hex = text.replace(/0x|[\s:-]/gi, '').toUpperCase();
  if (/^[0-9A-F]*$/.test(hex) && lengths.includes(hex.length)) return hex;
  throw new Failure('bad-input', `${what} must be ${listed(lengths.map(String), 'or')} hex digits.`);
}

/** A key's number, `free` or `never`, as its digit. */
export function rightOf(word: string): Hex {
  const right = /^(free|anyone|e)$/i.test(word) ? FREE : /^(never|nobody|f)$/i.test(word) ? NEVER : undefined;
  if (right === undefined && !/^(\d|1[0-3])$/.test(word))
    throw new Failure('bad-input', `A right is a key from 0 to 13, “free” or “never”, not “${word}”.`);
  return hexNumber(right ?? Number(word), 1);
}

export function workRights(text: string): Worked {
  const rights = typedHex(text, 'Rights', 4);
  const [sent, meaning] = [toHex(toWire(rights), ' '), rightsInWords(rights)];
  return {
    json: { rights, sent, meaning },
    facts: [
      ['Rights', rights],
      ['Sent to the card as', sent],
      ['Meaning', meaning],
    ],
  };
}

export function workKeySettings(text: string, level: 'card' | 'application'): Worked {
  const settings = typedHex(text, 'Key settings', 2);
  const meaning = keySettingsInWords(parseInt(settings, 16), level);
  return {
    json: { settings, meaning },
    facts: [
      ['Key settings', settings],
      ['Meaning', meaning],
    ],
  };
}

export const ACCESS_GROUPS = ['Block 0', 'Block 1', 'Block 2', 'Trailer'];

export function accessBitsOf(words: string[]): Hex {
  if (words.length !== 4 || !words.every((word) => /^[01]{3}$/.test(word)))
    throw new Failure('bad-input', 'Give four conditions of three bits each, such as 100 100 100 011.');
  return encodeAccess(words.map((word) => parseInt(word, 2)) as Conditions);
}

export function workAccessBits(text: string): Worked {
  const bits = typedHex(text, 'Access bits', 6, 8).slice(0, 6);
  const conditions = decodeAccess(fromHex(bits));
  if (!conditions)
    throw new Failure(
      'bad-input',
      `${bits} is not valid: the inverted copies disagree, which would lock a sector for good.`,
    );
  return {
    json: { bits, conditions: conditions.map(conditionBits), meanings: conditions.map(conditionInWords) },
    facts: [
      ['Access bits', bits],
      ...conditions.map((condition, group): Fact => [
        ACCESS_GROUPS[group]!,
        `${conditionInWords(condition, group)} (${conditionBits(condition)})`,
      ]),
    ],
  };
}

/** A MAD AID stands for sixteen DESFire AIDs: F, its four digits, then any digit. */
export function workAid(text: string): Worked {
  const aid = typedHex(text, 'An AID', 4, 6);
  if (aid.length === 6 && aid[0] !== 'F')
    throw new Failure('bad-input', `${aid} does not begin with F, so it comes from no MAD AID.`);
  const madAid = aid.length === 4 ? aid : aid.slice(1, 5);
  const [first, last] = [`F${madAid}0`, `F${madAid}F`];
  return {
    json: { madAid, first, last },
    facts: [
      ['MAD AID', `${madAid} (${madAidName(madAid)}), stored as ${toHex(toWire(madAid), ' ')}`],
      ['DESFire AIDs', `${first} to ${last}`],
      ['Sent to the card as', toHex(toWire(aid.length === 6 ? aid : first), ' ')],
    ],
  };
}

export function workUid(text: string): Worked {
  const uid = typedHex(text, 'A UID', 8, 14, 20);
  const facts = uidForms(fromHex(uid));
  return { json: { uid, forms: Object.fromEntries(facts) }, facts };
}

export function workStatus(text: string): Worked {
  const typed = typedHex(text, 'A status word', 2, 4);
  const statusWord = typed.padStart(4, hexNumber(DESFIRE_SW1));
  const meaning = describeStatusWord(parseInt(statusWord, 16));
  return {
    json: { statusWord, meaning },
    facts: [
      ['Status word', statusWord],
      ['Meaning', meaning],
    ],
  };
}
