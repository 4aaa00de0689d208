import { hexNumber, type Hex } from '../bytes';
import { ITSO_SHELL_FILE } from '../card/itso';
import type { CitizenCard } from '../citizen/decode';
import { CCDA_AID, DIRECTORY_AID, isCitizenAid, ITSO_AID } from '../citizen/profile';

const DIRECTORY_FILES = ['Services directory', 'Cardholder number', 'Expiry date', 'Versions'];
const SERVICE_FILES = ['Index', 'Free Access File'];
const ITSO_FILES: Record<number, string> = {
  0: 'ITSO directory',
  1: 'Journey log',
  [ITSO_SHELL_FILE]: 'ITSO shell',
};

export function applicationName(aid: Hex, citizen: CitizenCard | undefined): string {
  if (aid === DIRECTORY_AID) return 'Service Directory';
  if (aid === CCDA_AID) return 'CCDA';
  if (aid === ITSO_AID) return 'ITSO';
  return (
    citizen?.services.find((service) => service.aid === aid)?.label ||
    `${isCitizenAid(aid) ? 'Service' : 'Application'} ${aid}`
  );
}

export function fileName(aid: Hex, id: number): string {
  const known =
    aid === DIRECTORY_AID
      ? DIRECTORY_FILES
      : aid === ITSO_AID
        ? ITSO_FILES
        : isCitizenAid(aid)
          ? SERVICE_FILES
          : [];
  return known[id] ?? `File ${hexNumber(id)}`;
}
