import type { Hex } from '../../../shared/bytes';
import {
  dataOf,
  findApplication,
  findFile,
  type ApplicationImage,
  type KeysImage,
} from '../../../shared/card/image';
import { othersBeside, othersIn, type OtherData } from '../../../shared/citizen/others';
import { isCitizenAid } from '../../../shared/citizen/profile';
import { Failure } from '../../../shared/errors';
import { Desfire } from '../../desfire/desfire';
import { captureApplication } from '../../encoder/capture-application';
import type { SuitableCard } from '../../encoder/survey';
import type { CardLink } from '../../reader/card-link';
import type { CardRecord } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';
import { admit } from './admit';
import { SlotKeys } from './slot-keys';

interface Reading {
  others: OtherData[];
  /** How much of what we wrote was found as we wrote it. */
  verifiedBytes: number;
}

/** A version shows that a key was changed, but only authenticating shows that it was not. */
async function hasOtherKeys(
  keys: SlotKeys,
  { aid, keys: found }: ApplicationImage,
  ours: KeysImage,
  proving: boolean,
): Promise<boolean> {
  let isOther = false;
  for (const [keyNo, version] of ours.versions.entries())
    if (proving || found?.versions[keyNo] !== version) isOther = !(await keys.find(aid, keyNo)) || isOther;
  return isOther;
}

/** Reads some of our applications whole. With `proving`, every key is tried too. */
export async function readOurs(
  card: Desfire,
  keys: SlotKeys,
  record: CardRecord,
  aids: Hex[],
  proving: boolean,
): Promise<Reading> {
  const reading: Reading = { others: [], verifiedBytes: 0 };
  for (const ours of record.image.applications.filter(({ aid }) => aids.includes(aid))) {
    const { aid } = ours;
    const found = await captureApplication(card, aid, keys);
    if (!found) continue;
    const service = record.scheme.services.find((candidate) => candidate.aid === aid);
    reading.others.push(...othersIn(found, record));
    if (await hasOtherKeys(keys, found, ours.keys!, proving || service?.key === 'proprietary'))
      reading.others.push({ aid, service: service?.name ?? 'Directory', what: 'Its keys have been changed' });
    for (const file of ours.files)
      if (dataOf(findFile(found, file.id)) === dataOf(file))
        reading.verifiedBytes += dataOf(file)!.length / 2;
  }
  return reading;
}

/** All that others have written on one of our cards. It only reads. */
export async function readOthers(
  card: Desfire,
  keys: SlotKeys,
  image: SuitableCard,
  record: CardRecord,
  proving = false,
): Promise<Reading> {
  const applications = [];
  for (const listed of image.applications) {
    const isStranger = isCitizenAid(listed.aid) && !findApplication(record.image, listed.aid);
    applications.push((isStranger && (await captureApplication(card, listed.aid))) || listed);
  }
  const reading = await readOurs(
    card,
    keys,
    record,
    applications.map(({ aid }) => aid),
    proving,
  );
  return { ...reading, others: [...reading.others, ...othersBeside({ ...image, applications }, record)] };
}

export async function othersOnCard(issuer: Issuer, link: CardLink, cardId: string): Promise<OtherData[]> {
  const card = new Desfire(link);
  const { image, record } = await admit(issuer, card);
  if (record?.id !== cardId) throw new Failure('other-holder', 'This is not the card that you chose.');
  // An erased person's card has nothing left to compare it with, and a half-written one has never been used.
  if (!record.holderId || !record.issuedAt) return [];
  return (await readOthers(card, new SlotKeys(issuer, card, record), image, record)).others;
}
