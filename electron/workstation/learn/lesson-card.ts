import type { ChipId } from '../../../shared/card/chips';
import {
  CCDA_AID,
  DIRECTORY_AID,
  DirectoryFile,
  ProfileRights,
  ServiceFile,
} from '../../../shared/citizen/profile';
import { addMonths } from '../../../shared/dates';
import { checkHolder } from '../../../shared/holder/check';
import type { Issued } from '../../../shared/ipc/issuing/types';
import type { LessonCard } from '../../../shared/learn/lessons';
import { builtInScheme } from '../../../shared/scheme/built-in';
import type { CardLink } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { SimulatedCard } from '../../simulator/simulated-card';
import { factoryState, newApplication, type CardState, type FileState } from '../../simulator/state';
import { today, type Issuer } from '../accounts/issuer';
import { issueCard } from '../issuing/issue';

export const LESSON_CHIP: ChipId = 'ev1-4k';
export const LESSON_SCHEME = 'starter';
const LIBRARY_AID = 'F40114';

const LESLEY = {
  forename: 'Lesley',
  surname: 'Learner',
  dateOfBirth: '1975-06-01',
  houseNumber: '5',
  postcode: 'ZZ5 5ZZ',
  pin: '1234',
  services: { library: { DF01: 'L0005' }, leisure: {} },
};

export async function issueToLesley(issuer: Issuer, link: CardLink, details: object = {}): Promise<Issued> {
  const scheme = builtInScheme(LESSON_SCHEME)!;
  return issueCard(issuer, link, {
    scheme,
    ...checkHolder(scheme, { ...LESLEY, ...details }, { today: today(issuer), issued: true }),
  });
}

function fileOf({ applications }: CardState, aid: string, id: number): FileState {
  return applications.find((application) => application.aid === aid)!.files.find((file) => file.id === id)!;
}

const freeAccess = (state: CardState): FileState => fileOf(state, CCDA_AID, ServiceFile.freeAccess);

function overwrite(file: FileState, offset: number, hex: string): void {
  file.data = file.data.slice(0, 2 * offset) + hex + file.data.slice(2 * offset + hex.length);
}

/** Each changes the chip's memory directly, as another supplier's mistake would have left it. */
const FAULTS: Partial<Record<LessonCard, (state: CardState) => void>> = {
  'service-gone': (state) =>
    (state.applications = state.applications.filter(({ aid }) => aid !== LIBRARY_AID)),
  'bad-length': (state) => overwrite(freeAccess(state), 1, '7A'),
  'open-to-all': (state) => (freeAccess(state).settings.rights = 'EEF1'),
  'two-numbers': (state) => overwrite(fileOf(state, DIRECTORY_AID, DirectoryFile.cardNumber), 6, '77'),
  // Another chip, on which someone has written out what was free to read.
  copy(state) {
    const other = factoryState(LESSON_CHIP);
    Object.assign(state, { uid: other.uid, cardLevel: other.cardLevel });
    for (const application of state.applications) {
      application.keys = newApplication(
        application.aid,
        0,
        application.keys.length,
        application.keyType,
      ).keys;
      for (const file of application.files)
        if (file.settings.rights === ProfileRights.pin) file.data = file.data.replace(/./g, '0');
    }
  },
};

/** Issued like any other, so the register knows it. */
export async function makeLessonCard(issuer: Issuer, kind: LessonCard): Promise<CardState> {
  const card = new SimulatedCard(factoryState(LESSON_CHIP));
  const details = kind === 'expired' ? { expiry: addMonths(today(issuer), -1) } : {};
  const issued = await issueToLesley(issuer, tapSimulated(card), details);
  if (kind === 'cancelled') await issuer.register.cards.cancel(issued.card.id, 'lost', issuer.actor());
  FAULTS[kind]?.(card.state);
  return card.state;
}
