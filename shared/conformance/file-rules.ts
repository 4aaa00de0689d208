import { hexNumber } from '../bytes';
import { contentLength, findFile, holdsRecords, surplusOf, type FileSettings } from '../card/image';
import { TYPE_NAMES } from '../card/in-words';
import { commsMode, FREE, NEVER, parseRights, readersOf } from '../card/rights';
import {
  DIRECTORY_AID,
  DIRECTORY_RECORD_SIZE,
  INDEX_RECORD_SIZE,
  isCitizenAid,
  ProfileRights,
} from '../citizen/profile';
import { fileName } from '../inspect/places';
import { counted } from '../words';
import { MEND, TELL_SUPPLIER, type Rule } from './rule';
import { applicationsOf, EVERY_KIND, filesOf, MANDATORY, settingsOf, type FileKind } from './walk';

function mustHaveFiles(ofDirectory: boolean, ids: number[]): Rule['check'] {
  return (subject, judge) => {
    for (const application of applicationsOf(subject, judge).filter(
      ({ aid }) => (aid === DIRECTORY_AID) === ofDirectory,
    )) {
      const { aid, listing } = application;
      for (const id of ids) {
        const found = findFile(application, id);
        if (!found && listing === 'partial') judge.unread({ aid });
        else judge.require(found, { aid }, `has no file ${hexNumber(id)} (${fileName(aid, id)})`);
      }
    }
  };
}

/** `faultOf` says what is wrong with one file's settings, or gives false. */
function eachFile(
  kinds: FileKind[],
  faultOf: (settings: FileSettings, kind: FileKind) => string | false,
): Rule['check'] {
  return (subject, judge) => {
    for (const { settings, kind, where } of settingsOf(subject, judge, kinds)) {
      const fault = faultOf(settings, kind);
      judge.require(!fault, where, fault || '');
    }
  };
}

function wrongType({ type }: FileSettings, kind: FileKind): string | false {
  const due =
    kind === 'services' || kind === 'index'
      ? 'linear'
      : kind === 'cardNumber' || kind === 'expiry'
        ? 'standard'
        : 'backup';
  return type !== due && `is a ${TYPE_NAMES[type]}, not a ${TYPE_NAMES[due]}`;
}

function notPlain({ comms }: FileSettings): string | false {
  return commsMode(comms) !== 'plain' && `has communication setting ${hexNumber(comms)}, not 00`;
}

function isOpenToWriting({ rights }: FileSettings): boolean {
  const { write, readWrite, change } = parseRights(rights);
  return [write, readWrite, change].includes(FREE);
}

export const FILE_RULES: Rule[] = [
  {
    name: 'saved-length',
    severity: 'warning',
    clause: 'The dump',
    statement: 'Each file was saved at the length that its settings give.',
    remedy:
      'The fault is in the dump, and the card may be sound. Read the card itself, or take another dump.',
    // Of every application, since a dump of any card can have this fault.
    check({ image }, judge) {
      for (const { aid, files, listing } of image.applications) {
        if (listing === 'partial' && isCitizenAid(aid)) judge.unread({ aid });
        for (const file of files) {
          const [where, surplus] = [{ aid, file: file.id }, surplusOf(file)];
          if (!file.settings || file.content.kind !== 'read') {
            if (isCitizenAid(aid)) judge.unread(where);
            continue;
          }
          const due = contentLength(file.settings);
          const fault =
            surplus < 0
              ? `was read in part: ${due + surplus} of its ${counted(due, 'byte')}`
              : `was saved with ${counted(due + surplus, 'byte')}, where its settings give ${due}`;
          judge.require(!surplus, where, fault);
        }
      }
    },
  },
  {
    name: 'directory-files',
    severity: 'error',
    clause: '2.2',
    statement: 'The Service Directory has its four files.',
    remedy: MEND,
    check: mustHaveFiles(true, [0, 1, 2, 3]),
  },
  {
    name: 'service-files',
    severity: 'error',
    clause: '2.3.1',
    statement: 'Each service has an index and a Free Access File.',
    remedy: MEND,
    check: mustHaveFiles(false, [0, 1]),
  },
  {
    name: 'reserved-file-id',
    severity: 'warning',
    clause: '2.2',
    statement: 'A scheme’s own files in the directory are numbered 0A to 0F.',
    remedy: TELL_SUPPLIER,
    check(subject, judge) {
      for (const { where } of filesOf(subject, judge, ['scheme']))
        judge.require(where.file >= 0x0a && where.file <= 0x0f, where, 'has a reserved id');
    },
  },
  {
    name: 'provider-file',
    severity: 'note',
    clause: '4.3',
    statement: 'A service’s files are its index, its Free Access File and its items.',
    remedy: 'None is needed: a provider may keep a purse or other data of its own.',
    check(subject, judge) {
      for (const { where, kind } of settingsOf(subject, judge, ['data', 'provider']))
        judge.require(kind === 'data', where, 'is its provider’s own');
    },
  },
  {
    name: 'file-type',
    severity: 'error',
    clause: '2.2, 2.3.1',
    statement: 'Each file is of the type that the standard gives it.',
    remedy: TELL_SUPPLIER,
    check: eachFile(['services', 'cardNumber', 'expiry', 'index', 'freeAccess', 'data'], wrongType),
  },
  {
    name: 'versions-file-type',
    severity: 'warning',
    clause: '2.2.4',
    statement: 'The versions file is a backup file.',
    remedy: TELL_SUPPLIER,
    check: eachFile(['versions'], wrongType),
  },
  {
    name: 'record-size',
    severity: 'error',
    clause: '2.2.1, 2.3.2',
    statement: 'Directory records are 5 bytes, and index records 3.',
    remedy: TELL_SUPPLIER,
    check: eachFile(['services', 'index'], (settings, kind) => {
      const due = kind === 'index' ? INDEX_RECORD_SIZE : DIRECTORY_RECORD_SIZE;
      return (
        holdsRecords(settings) &&
        settings.recordSize !== due &&
        `has records of ${settings.recordSize} bytes, not ${due}`
      );
    }),
  },
  {
    name: 'file-size',
    severity: 'error',
    clause: '2.2.3, 2.2.4',
    statement: 'The expiry and versions files are 6 bytes each.',
    remedy: TELL_SUPPLIER,
    check: eachFile(
      ['expiry', 'versions'],
      (settings) => 'size' in settings && settings.size !== 6 && `is ${settings.size} bytes, not 6`,
    ),
  },
  {
    name: 'free-access-size',
    severity: 'warning',
    clause: '2.3.3',
    statement: 'A Free Access File is at least 128 bytes.',
    remedy: 'Give new cards a larger file, so that they can be amended without losing memory.',
    check: eachFile(
      ['freeAccess'],
      (settings) =>
        'size' in settings && settings.size < 128 && `is ${settings.size} bytes, under the recommended 128`,
    ),
  },
  {
    name: 'plain-communication',
    severity: 'error',
    clause: '2.2.5, 2.3.5',
    statement: 'The mandatory files use plain communication.',
    remedy: MEND,
    check: eachFile(MANDATORY, notPlain),
  },
  {
    // Clause 1 leaves these files' conditions to the scheme, while the table in 2.3.5 has them plain.
    name: 'data-file-communication',
    severity: 'warning',
    clause: '2.3.5',
    statement: 'Items in files of their own use plain communication.',
    remedy: 'Check that every terminal that needs the item can read it.',
    check: eachFile(['data'], notPlain),
  },
  {
    name: 'free-read',
    severity: 'error',
    clause: '2.2.5, 2.3.5, 4',
    statement: 'Anyone can read the mandatory files.',
    remedy: MEND,
    check(subject, judge) {
      for (const { file, where } of filesOf(subject, judge, MANDATORY)) {
        const { settings, content } = file;
        // That a file was read proves nothing: a dump may have been taken with keys.
        if (!settings && content.kind !== 'locked') judge.unread(where);
        else
          judge.require(
            settings && readersOf(settings).includes(FREE),
            where,
            'cannot be read without a key',
          );
      }
    },
  },
  {
    name: 'open-to-overwrite',
    severity: 'error',
    clause: '2.2.5, 2.3.5',
    statement: 'Nothing can be written, nor its rights changed, without a key.',
    remedy: `Do not trust what the card says. ${MEND}`,
    check: eachFile(
      EVERY_KIND,
      (settings) => isOpenToWriting(settings) && `can be overwritten by anyone (rights ${settings.rights})`,
    ),
  },
  {
    name: 'number-and-expiry-sealed',
    severity: 'error',
    clause: '2.2.5',
    statement: 'Nobody can change the card number or the expiry date.',
    remedy: MEND,
    check: eachFile(
      ['cardNumber', 'expiry'],
      ({ rights }) => !rights.endsWith('FFF') && `has rights ${rights}, not ${ProfileRights.sealed}`,
    ),
  },
  {
    name: 'write-rights',
    severity: 'error',
    clause: '2.2.5, 2.3.5',
    statement: 'One key writes a file and changes its rights, and none has read-and-write.',
    remedy: MEND,
    check: eachFile(['services', 'versions', 'index', 'freeAccess', 'data'], (settings) => {
      const { write, readWrite, change } = parseRights(settings.rights);
      const asTabled = write !== NEVER && write === change && readWrite === NEVER;
      return (
        !asTabled &&
        !isOpenToWriting(settings) &&
        `has rights ${settings.rights}, where the standard has ${settings.rights[0]}xFx for a key x`
      );
    }),
  },
  {
    name: 'right-without-key',
    severity: 'error',
    clause: '2.2.5',
    statement: 'Every right names a key that exists.',
    remedy: TELL_SUPPLIER,
    check(subject, judge) {
      for (const {
        settings,
        where,
        application: { keys },
      } of settingsOf(subject, judge, EVERY_KIND)) {
        const highest = Math.max(
          ...(Object.values(parseRights(settings.rights)) as number[]).filter((right) => right < FREE),
        );
        // Some dumps record a key count of 0 where they could not read it.
        if (keys?.count)
          judge.require(highest < keys.count, where, `names key ${highest}, which its application lacks`);
        else judge.unread(where);
      }
    },
  },
];
