import type { ChipId } from '../../../shared/card/chips';
import { CCDA_AID, DIRECTORY_AID, DirectoryFile, ServiceFile } from '../../../shared/citizen/profile';
import { addMonths } from '../../../shared/dates';
import { checkHolder } from '../../../shared/holder/check';
import type { LessonCard } from '../../../shared/learn/lessons';
import { builtInScheme } from '../../../shared/scheme/built-in';
import type { CardLink } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { SimulatedCard } from '../../simulator/simulated-card';
import { factoryState, type CardState, type FileState } from '../../simulator/state';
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

export async function issueToLesley(
  issuer: Issuer,
  link: CardLink,
  services: object = LESLEY.services,
): Promise<void> {
  const scheme = builtInScheme(LESSON_SCHEME)!;
  await issueCard(issuer, link, {
    scheme,
    ...checkHolder(scheme, { ...LESLEY, services }, { today: today(issuer) }),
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
const FAULTS: Record<Exclude<LessonCard, 'sound'>, (state: CardState, issuer: Issuer) => void> = {
  expired(state, issuer) {
    const [file, lastMonth] = [
      fileOf(state, DIRECTORY_AID, DirectoryFile.expiry),
      addMonths(today(issuer), -1).replaceAll('-', ''),
    ];
    freeAccess(state).data = freeAccess(state).data.replace(
      `DF630502${file.data.slice(4, 12)}`,
      `DF630502${lastMonth}`,
    );
    overwrite(file, 2, lastMonth);
  },
  'service-gone': (state) =>
    (state.applications = state.applications.filter(({ aid }) => aid !== LIBRARY_AID)),
  'bad-length': (state) => overwrite(freeAccess(state), 1, '7A'),
  'open-to-all': (state) => (freeAccess(state).settings.rights = 'EEF1'),
  'two-numbers': (state) => overwrite(fileOf(state, DIRECTORY_AID, DirectoryFile.cardNumber), 6, '77'),
};

/** Issued like any other, so the register knows it. */
export async function makeLessonCard(issuer: Issuer, kind: LessonCard): Promise<CardState> {
  const card = new SimulatedCard(factoryState(LESSON_CHIP));
  await issueToLesley(issuer, tapSimulated(card));
  if (kind !== 'sound') FAULTS[kind](card.state, issuer);
  return card.state;
}
