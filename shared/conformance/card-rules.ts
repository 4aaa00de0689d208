import { findApplication, hasRandomUid } from '../card/image';
import { KEY_TYPE_NAMES } from '../card/in-words';
import { KeySetting } from '../card/rights';
import { CCDA_AID, DIRECTORY_AID, isServiceAid } from '../citizen/profile';
import { REISSUE, TELL_SUPPLIER, type Rule } from './rule';
import { applicationsOf, keysOf } from './walk';

function mustExist(aid: string, what: string): Rule['check'] {
  return ({ image }, judge) => {
    const found = findApplication(image, aid);
    if (!found && image.listing === 'partial') judge.unread({});
    else judge.require(found, {}, `has no ${what} (${aid})`);
  };
}

const UNFINISHED =
  'If it was left half-written, finish it at the desk that began it. If not, its issuer must repair or replace it.';

const isMandatory = (aid: string): boolean => aid === DIRECTORY_AID || aid === CCDA_AID;

export const CARD_RULES: Rule[] = [
  {
    name: 'directory-present',
    severity: 'error',
    clause: '2.2',
    statement: 'The card has a Service Directory.',
    remedy: UNFINISHED,
    check: mustExist(DIRECTORY_AID, 'Service Directory'),
  },
  {
    name: 'ccda-present',
    severity: 'error',
    clause: '2.1',
    statement: 'The card has the cardholder’s details (CCDA).',
    remedy: UNFINISHED,
    check: mustExist(CCDA_AID, 'CCDA application'),
  },
  {
    name: 'aid-reserved',
    severity: 'warning',
    clause: '2.1',
    statement: 'No application uses the reserved AIDs F40130 to F4013F.',
    remedy: 'Ask its provider to use an AID from F40112 to F4012F on new cards.',
    check(subject, judge) {
      for (const { aid } of applicationsOf(subject, judge)) {
        judge.require(
          isMandatory(aid) || isServiceAid(aid),
          { aid },
          `uses ${aid}, which is reserved for future use`,
        );
      }
    },
  },
  {
    name: 'random-uid',
    severity: 'warning',
    clause: '1',
    statement: 'Random UID is turned off.',
    remedy: `It cannot be turned off again. ${REISSUE}`,
    check({ image }, judge) {
      if (image.uid) judge.require(!hasRandomUid(image), {}, 'shows a different UID on every tap');
      else judge.unread({});
    },
  },
  {
    name: 'mad3',
    severity: 'note',
    clause: '1',
    statement: 'The card does not rely on MAD3.',
    remedy: 'None is needed, so long as terminals find services through the Service Directory.',
    check({ image }, judge) {
      const found = findApplication(image, 'FFFFFF');
      if (!found && image.listing !== 'complete') judge.unread({});
      else
        judge.require(
          !found,
          {},
          'has application FFFFFF, as MAD3 does, which the standard does not support',
        );
    },
  },
  {
    name: 'key-type',
    severity: 'error',
    clause: '4.5',
    statement: 'The directory and CCDA use DES or two-key 3DES keys.',
    remedy: TELL_SUPPLIER,
    check(subject, judge) {
      for (const [{ type }, where] of keysOf(subject, judge)) {
        if (isMandatory(where.aid))
          judge.require(
            type === '3des',
            where,
            `has ${KEY_TYPE_NAMES[type]} keys, which authentication 0A cannot use`,
          );
      }
    },
  },
  {
    name: 'service-key-type',
    severity: 'note',
    clause: '4.5',
    statement: 'Only a proprietary service uses a later cipher.',
    remedy: 'None is needed if the service is under its own key.',
    check(subject, judge) {
      for (const [{ type }, where] of keysOf(subject, judge)) {
        if (!isMandatory(where.aid))
          judge.require(type === '3des', where, `has ${KEY_TYPE_NAMES[type]} keys`);
      }
    },
  },
  {
    name: 'card-key-control',
    severity: 'warning',
    clause: '4.1',
    statement: 'Creating applications takes the card key.',
    remedy: TELL_SUPPLIER,
    check({ image: { keys }, citizen }, judge) {
      if (!citizen.directory && !citizen.services.length) return;
      if (keys)
        judge.require(
          !(keys.settings & KeySetting.freeCreate),
          {},
          'lets anyone create applications, and so use up its memory',
        );
      else judge.unread({});
    },
  },
  {
    name: 'application-key-control',
    severity: 'warning',
    clause: '4.2',
    statement: 'Creating and deleting files takes the application’s master key.',
    remedy: TELL_SUPPLIER,
    check(subject, judge) {
      for (const [{ settings }, where] of keysOf(subject, judge)) {
        judge.require(!(settings & KeySetting.freeCreate), where, 'lets anyone create and delete its files');
      }
    },
  },
  {
    name: 'key-version-zero',
    severity: 'note',
    clause: '4.1',
    statement: 'No key has the factory’s version, 0.',
    remedy: 'Ask the issuer whether these keys were changed. Inspecting never tries a key.',
    check(subject, judge) {
      const levels = [...keysOf(subject, judge)];
      if (levels.length && !subject.image.keys) judge.unread({});
      for (const [{ versions, count }, where] of levels.length && subject.image.keys
        ? [[subject.image.keys, {}] as const, ...levels]
        : levels) {
        if (versions.length < count || versions.includes(null)) judge.unread(where);
        judge.require(
          !versions.includes(0),
          where,
          'has a key of version 0, which may still be the factory’s',
        );
      }
    },
  },
];
