import { hexNumber } from '../bytes';
import { contentsOf, elementaryValue, valueOf, wrapperOf } from '../citizen/decode';
import { CCDA_AID, DIRECTORY_AID, DirectoryFile, PADDING, Tag, type Format } from '../citizen/profile';
import { between, endOf, overruns, type TlvRun } from '../citizen/tlv';
import { decodeElementary, type Value } from '../citizen/values';
import { HOLDER_FIELDS } from '../holder/cardholder';
import { at, MEND, TELL_SUPPLIER, type Judge, type Rule, type Subject, type Where } from './rule';
import { contentsIn, type FileKind } from './walk';

const ELEMENTARY: FileKind[] = ['cardNumber', 'expiry', 'versions', 'data'];

function* freeAccessFiles(
  subject: Subject,
  judge: Judge,
): Generator<{ where: Where; bytes: Uint8Array; run: TlvRun }> {
  for (const { where, bytes } of contentsIn(subject, judge, ['freeAccess'])) {
    yield { where, bytes, run: subject.citizen.services.find(({ aid }) => aid === where.aid)!.freeAccess! };
  }
}

interface Found {
  where: Where;
  value: Value;
  tag?: string;
  /** The format that the standard gives it, where it gives one. */
  due?: Format;
}

const DUE_IN_DIRECTORY: Partial<Record<FileKind, Format>> = { expiry: 'date', versions: 'bcd' };

function* valuesOf(subject: Subject, judge: Judge): Generator<Found> {
  const found = (where: Where, value: Value, tag?: string): Found => {
    // Other numbering systems are allowed (2.2.2), so the card number has no one format.
    const inCcda =
      where.aid === CCDA_AID && tag !== Tag.cardNumber
        ? HOLDER_FIELDS.find((field) => field.tag === tag)
        : undefined;
    return { where: at(where, value), value, tag, due: tag === Tag.label ? 'ascii' : inCcda?.format };
  };
  for (const { where, bytes, run } of freeAccessFiles(subject, judge)) {
    if (run.stopped ?? wrapperOf(run)?.inner?.stopped) judge.unread(where);
    for (const object of contentsOf(run))
      if (!object.inner && object.tag !== 'C0') yield found(where, valueOf(bytes, object), object.tag);
  }
  for (const { where, file, kind } of contentsIn(subject, judge, ELEMENTARY)) {
    const value = elementaryValue(file);
    const tag = subject.citizen.services
      .find(({ aid }) => aid === where.aid)
      ?.items.find((item) => item.file === file.id)?.tag;
    if (!value) judge.unread(where);
    else
      yield kind === 'data'
        ? found(where, value, tag)
        : { where: at(where, value), value, due: DUE_IN_DIRECTORY[kind] };
  }
}

const holding = (tag: string | undefined): string =>
  tag ? `holds tag ${tag}, whose value` : 'holds a value that';

function wellFormed(format: Format): Rule['check'] {
  return (subject, judge) => {
    for (const { where, value, tag } of valuesOf(subject, judge)) {
      if (value.format === format) judge.require(!value.flaw, where, `${holding(tag)} ${value.flaw}`);
    }
  };
}

function requirePadding(judge: Judge, where: Where, bytes: Uint8Array, from: number): void {
  judge.require(
    bytes.subarray(from).every((byte) => byte === PADDING),
    at(where, between(from, bytes.length)),
    'has unused space that is not all FF',
  );
}

function agrees(kind: 'cardNumber' | 'expiry', what: string): Rule['check'] {
  return ({ image, citizen }, judge) => {
    const ccda = citizen.services.find(({ aid }) => aid === CCDA_AID);
    if (!ccda || !citizen.directory) return image.listing === 'partial' ? judge.unread({}) : undefined;
    const item = ccda.items.find(({ tag }) => tag === Tag[kind]);
    const mayBeHidden = !ccda.freeAccess || ccda.items.some(({ tag }) => !tag);
    if (item ? !item.value : mayBeHidden) return judge.unread({ aid: CCDA_AID, file: item?.file });
    if (!item?.value) return;
    if (!citizen[kind]) return judge.unread({ aid: DIRECTORY_AID, file: DirectoryFile[kind] });
    judge.require(
      item.value.text === citizen[kind].text,
      at({ aid: CCDA_AID, file: item.file }, item.value),
      `has another ${what} than the directory`,
    );
  };
}

export const CONTENT_RULES: Rule[] = [
  {
    name: 'wrapper',
    severity: 'error',
    clause: '2.3.3',
    statement: 'A Free Access File is one object with tag E0.',
    remedy: MEND,
    check(subject, judge) {
      for (const { where, run } of freeAccessFiles(subject, judge))
        judge.require(wrapperOf(run), at(where, between(0, 1)), 'does not begin with an E0 object');
    },
  },
  {
    name: 'tlv-lengths',
    severity: 'error',
    clause: '2.3.3',
    statement: 'The lengths in a Free Access File add up.',
    remedy: MEND,
    check(subject, judge) {
      for (const { where, bytes, run } of freeAccessFiles(subject, judge)) {
        const wrapper = wrapperOf(run);
        const { end, stopped, objects } = wrapper?.inner ?? run;
        const limit = wrapper ? endOf(wrapper) : end;
        if (stopped)
          judge.require(
            false,
            at(where, between(end, Math.max(limit, Math.min(end + 1, bytes.length)))),
            `cannot be read past byte ${end}: ${stopped}`,
          );
        else if (wrapper) {
          const fault = `has a wrapper that claims ${wrapper.statedLength} bytes, round items that take ${end - wrapper.valueAt}`;
          judge.require(
            end === limit && !overruns(wrapper),
            at(where, between(wrapper.lengthAt, wrapper.valueAt)),
            fault,
          );
        }
        for (const object of objects)
          judge.require(
            object.statedLength,
            at(where, object),
            `holds tag ${object.tag} with no room for a format byte`,
          );
      }
    },
  },
  {
    name: 'label-first',
    severity: 'error',
    clause: '2.3.3',
    statement: 'The service label comes first.',
    remedy: MEND,
    check(subject, judge) {
      for (const { where, run } of freeAccessFiles(subject, judge)) {
        const [first] = contentsOf(run);
        judge.require(
          first?.tag === Tag.label,
          first ? at(where, first) : where,
          'does not open with the label, tag 50',
        );
      }
    },
  },
  {
    name: 'classic-checksum',
    severity: 'error',
    clause: '2.3.3',
    statement: 'A Free Access File has no Classic checksum.',
    remedy: TELL_SUPPLIER,
    check(subject, judge) {
      for (const { where, run } of freeAccessFiles(subject, judge)) {
        const checksum = [...run.objects, ...contentsOf(run)].find(({ tag }) => tag === 'C0');
        judge.require(
          !checksum,
          checksum ? at(where, checksum) : where,
          'has the C0 checksum that belongs on Classic cards only',
        );
      }
    },
  },
  {
    name: 'free-access-padding',
    severity: 'error',
    clause: '2.3.3',
    statement: 'The rest of a Free Access File is filled with FF.',
    remedy: MEND,
    check(subject, judge) {
      for (const { where, bytes, run } of freeAccessFiles(subject, judge)) {
        const last = run.objects[1]?.tag === 'C0' ? run.objects[1] : wrapperOf(run);
        if (last) requirePadding(judge, where, bytes, endOf(last));
        else judge.unread(where);
      }
    },
  },
  {
    name: 'item-length',
    severity: 'error',
    clause: '2.2.2 to 2.2.4, 2.3.4',
    statement: 'A file of one item begins with that item’s length.',
    remedy: MEND,
    check(subject, judge) {
      for (const { where, bytes, kind } of contentsIn(subject, judge, ELEMENTARY)) {
        const decoded = decodeElementary(bytes);
        const length = at(where, between(0, Math.min(1, bytes.length)));
        if ('stopped' in decoded) judge.require(false, length, `cannot be read: ${decoded.stopped}`);
        else if (kind === 'expiry' || kind === 'versions')
          judge.require(bytes[0] === 5, length, `has length ${bytes[0]}, not 5`);
        else judge.require(kind === 'data' || bytes[0]! > 1, length, 'holds no digits');
      }
    },
  },
  {
    name: 'data-file-padding',
    severity: 'warning',
    clause: '2.3.4',
    statement: 'The rest of a file of one item is filled with FF.',
    remedy: MEND,
    check(subject, judge) {
      for (const { where, bytes, file } of contentsIn(subject, judge, ['cardNumber', 'data'])) {
        const value = elementaryValue(file);
        if (value) requirePadding(judge, where, bytes, endOf(value));
        else judge.unread(where);
      }
    },
  },
  {
    name: 'item-format',
    severity: 'error',
    clause: '2.2.3, 2.2.4, 2.3.3',
    statement: 'Each item that the standard names has the format that it gives.',
    remedy: TELL_SUPPLIER,
    check(subject, judge) {
      for (const { where, value, tag, due } of valuesOf(subject, judge)) {
        if (due && value.length)
          judge.require(
            value.format === due,
            where,
            `${holding(tag)} has format ${hexNumber(value.formatByte!)}, not ${due.toUpperCase()}`,
          );
      }
    },
  },
  {
    name: 'unknown-format',
    severity: 'note',
    clause: '2.3.4',
    statement: 'Format bytes are 00, 01 or 02.',
    remedy: 'Check it against LASSeO’s Services and Data Definitions, which may define more.',
    check(subject, judge) {
      for (const { where, value, tag, due } of valuesOf(subject, judge)) {
        if (!due && value.length)
          judge.require(
            value.format,
            where,
            `${holding(tag)} has the unknown format ${hexNumber(value.formatByte!)}`,
          );
      }
    },
  },
  {
    name: 'ascii',
    severity: 'error',
    clause: '2.3.3, 2.3.4',
    statement: 'Text is printable ASCII.',
    remedy: MEND,
    check: wellFormed('ascii'),
  },
  {
    name: 'bcd',
    severity: 'error',
    clause: '2.2.2, 2.2.4',
    statement: 'BCD holds decimal digits only.',
    remedy: MEND,
    check: wellFormed('bcd'),
  },
  {
    name: 'date',
    severity: 'error',
    clause: '2.2.3',
    statement: 'Dates are real dates.',
    remedy: MEND,
    check: wellFormed('date'),
  },
  {
    name: 'non-standard-number',
    severity: 'note',
    clause: '2.2.2',
    statement: 'The card number is 16 BCD digits.',
    remedy: 'Other numbering is allowed. Check that terminals accept it.',
    check(subject, judge) {
      for (const { where, file } of contentsIn(subject, judge, ['cardNumber'])) {
        const value = elementaryValue(file);
        if (value)
          judge.require(
            value.format === 'bcd' && value.text.length === 16,
            at(where, value),
            'is not 16 BCD digits',
          );
        else judge.unread(where);
      }
    },
  },
  {
    name: 'number-agrees',
    severity: 'error',
    clause: '2.2.2',
    statement: 'The directory and CCDA have the same card number.',
    remedy: MEND,
    check: agrees('cardNumber', 'card number'),
  },
  {
    name: 'expiry-agrees',
    severity: 'error',
    clause: '2.2.3',
    statement: 'The directory and CCDA have the same expiry date.',
    remedy: MEND,
    check: agrees('expiry', 'expiry date'),
  },
];
