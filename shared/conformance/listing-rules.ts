import { hexNumber } from '../bytes';
import { findApplication, findFile, holdsRecords, wholeBytesOf, type FileImage } from '../card/image';
import { contentsOf, type CardService } from '../citizen/decode';
import { CCDA_AID, CCDA_USID, DIRECTORY_AID, isCitizenAid, ServiceFile, Tag } from '../citizen/profile';
import { inUse, type DirectoryRecord, type IndexRecord } from '../citizen/records';
import { at, MEND, type Judge, type Rule, type Subject, type Where } from './rule';
import { contentsIn } from './walk';

interface List {
  where: Where;
  file: FileImage;
  records: (DirectoryRecord | IndexRecord)[];
  service?: CardService;
}

/** The directory and each index that was read whole and has records of the right size. */
function* listsOf(subject: Subject, judge: Judge, kinds: ('services' | 'index')[]): Generator<List> {
  const { citizen } = subject;
  for (const { where, file } of contentsIn(subject, judge, kinds)) {
    const service = citizen.services.find(({ aid }) => aid === where.aid);
    const records = service ? service.index : citizen.records;
    if (records) yield { where, file, records, service };
    else judge.unread(where);
  }
}

function eachEntry(
  check: (entry: DirectoryRecord, where: Where, subject: Subject, judge: Judge) => void,
): Rule['check'] {
  return (subject, judge) => {
    for (const { where } of listsOf(subject, judge, ['services'])) {
      for (const entry of inUse(subject.citizen.records)) check(entry, at(where, entry), subject, judge);
    }
  };
}

/** Undefined unless the whole Free Access File could be read, since a tag may lie past a break. */
function freeAccessTags({ application, freeAccess }: CardService): string[] | undefined {
  const broken = freeAccess?.stopped ?? freeAccess?.objects[0]?.inner?.stopped;
  if (!freeAccess || broken || !wholeBytesOf(findFile(application, ServiceFile.freeAccess))) return undefined;
  return contentsOf(freeAccess).map(({ tag }) => tag);
}

export const LISTING_RULES: Rule[] = [
  {
    name: 'directory-aid-range',
    severity: 'error',
    clause: '2.2.1',
    statement: 'The directory lists citizen AIDs only.',
    remedy: MEND,
    check: eachEntry(({ aid }, where, _, judge) =>
      judge.require(
        isCitizenAid(aid) && aid !== DIRECTORY_AID,
        where,
        `lists ${aid}, which is not a service’s AID`,
      ),
    ),
  },
  {
    name: 'directory-entry-without-application',
    severity: 'error',
    clause: '2.2.1',
    statement: 'Every service in the directory is on the card.',
    remedy: MEND,
    check: eachEntry(({ aid, usid }, where, { image }, judge) => {
      const found = findApplication(image, aid);
      if (!found && image.listing === 'partial') judge.unread({});
      else if (isCitizenAid(aid))
        judge.require(found, where, `lists service ${usid} in ${aid}, which is not on the card`);
    }),
  },
  {
    name: 'application-not-in-directory',
    severity: 'error',
    clause: '2.2.1',
    statement: 'Every service on the card is in the directory.',
    remedy: MEND,
    check(subject, judge) {
      const { services, records } = subject.citizen;
      if (
        !services.some(({ aid }) => aid !== CCDA_AID) ||
        [...listsOf(subject, judge, ['services'])].length === 0
      )
        return;
      for (const { aid } of services.filter((service) => service.aid !== CCDA_AID)) {
        judge.require(
          inUse(records).some((entry) => entry.aid === aid),
          { aid },
          'is not in the directory, so no terminal will find it',
        );
      }
    },
  },
  {
    name: 'directory-mapping',
    severity: 'error',
    clause: '2.2.1',
    statement: 'Each USID has one AID, and CCDA’s are 0001 and F40111.',
    remedy: MEND,
    check: eachEntry((entry, where, { citizen }, judge) => {
      const { usid, aid } = entry;
      const first = inUse(citizen.records).find((other) => other.usid === usid || other.aid === aid);
      judge.require(first === entry, where, `lists service ${usid} or application ${aid} twice`);
      judge.require((usid === CCDA_USID) === (aid === CCDA_AID), where, `pairs service ${usid} with ${aid}`);
    }),
  },
  {
    name: 'directory-byte-order',
    severity: 'note',
    clause: '2.2.1',
    statement: 'Directory AIDs are high byte first, as the standard prints them.',
    remedy: 'The standard does not say which order is right. Check that terminals accept both.',
    check(subject, judge) {
      for (const { where } of listsOf(subject, judge, ['services'])) {
        judge.require(
          !inUse(subject.citizen.records).some((entry) => entry.lowByteFirst),
          where,
          'stores its AIDs low byte first',
        );
      }
    },
  },
  {
    name: 'reserved-records',
    severity: 'warning',
    clause: '2.2.1, 2.3.2',
    statement: 'Reserved records are filled with FF.',
    remedy: MEND,
    check(subject, judge) {
      for (const { where, records } of listsOf(subject, judge, ['services', 'index'])) {
        const bad = records.find(({ use }) => use === 'badly-reserved');
        judge.require(!bad, bad ? at(where, bad) : where, 'has a spare record that is not filled with FF');
      }
    },
  },
  {
    // A note, since a list that has used the room it was given has done nothing wrong.
    name: 'spare-records',
    severity: 'note',
    clause: '2.2.1, 2.3.2',
    statement: 'The directory and each index have room for another entry.',
    remedy:
      'None is needed: Cardwright makes a list larger when it must. The scheme can give new cards more records.',
    check(subject, judge) {
      for (const {
        where,
        records,
        file: { settings },
      } of listsOf(subject, judge, ['services', 'index'])) {
        if (holdsRecords(settings))
          judge.require(inUse(records).length < settings.maxRecords, where, 'is full');
        else judge.unread(where);
      }
    },
  },
  {
    name: 'index-entry-without-item',
    severity: 'error',
    clause: '2.3.2',
    statement: 'Every item in an index is in the file that it names.',
    remedy: MEND,
    check(subject, judge) {
      for (const { where, service } of listsOf(subject, judge, ['index'])) {
        const { application, index } = service!;
        const tags = freeAccessTags(service!);
        for (const entry of inUse(index)) {
          const { tag, file } = entry;
          const inFreeAccess = file === ServiceFile.freeAccess;
          const found = inFreeAccess
            ? tags?.includes(tag)
            : file !== ServiceFile.index && Boolean(findFile(application, file));
          if (inFreeAccess ? !tags : !found && application.listing === 'partial')
            judge.unread({ ...where, file });
          else
            judge.require(
              found,
              at(where, entry),
              `puts tag ${tag} in file ${hexNumber(file)}, where it is not`,
            );
        }
      }
    },
  },
  {
    name: 'item-not-in-index',
    severity: 'error',
    clause: '2.3.2',
    statement: 'Every item is in its service’s index.',
    remedy: MEND,
    check(subject, judge) {
      for (const { service } of listsOf(subject, judge, ['index'])) {
        const { aid, items, index } = service!;
        if (!freeAccessTags(service!)) judge.unread({ aid, file: ServiceFile.freeAccess });
        for (const { tag, file, value } of items) {
          const indexed = inUse(index).some((entry) => entry.tag === tag && entry.file === file);
          const where = { aid, file, offset: value?.offset, length: value?.length };
          judge.require(
            indexed,
            where,
            tag ? `holds tag ${tag}, which the index does not place there` : 'is not named in the index',
          );
        }
      }
    },
  },
  {
    name: 'duplicate-item',
    severity: 'error',
    clause: '2.3.2, 2.3.4',
    statement: 'A tag appears once in a service, and a data file holds one item.',
    remedy: MEND,
    check(subject, judge) {
      for (const { where, service } of listsOf(subject, judge, ['index'])) {
        const entries = inUse(service!.index);
        for (const entry of entries) {
          const first = entries.find(
            ({ tag, file }) => tag === entry.tag || (file === entry.file && file >= ServiceFile.firstData),
          );
          judge.require(first === entry, at(where, entry), `lists tag ${entry.tag}, or its file, twice`);
        }
      }
      for (const service of subject.citizen.services) {
        const where = { aid: service.aid, file: ServiceFile.freeAccess };
        const tags = freeAccessTags(service);
        const twice = tags?.find((tag, n) => tags.indexOf(tag) < n);
        if (tags)
          judge.require(!twice, where, `holds ${twice === Tag.label ? 'the label' : `tag ${twice}`} twice`);
        else judge.unread(where);
      }
    },
  },
];
