import { CARD_LEVEL, findApplication, type ApplicationImage, type CardImage } from '../../shared/card/image';
import { KeySetting } from '../../shared/card/rights';
import { CCDA_AID, DIRECTORY_AID, isCitizenAid, KeyNumber } from '../../shared/citizen/profile';
import { Failure } from '../../shared/errors';
import { planApplication, unexpected } from './plan-application';
import { changesCard, type Step } from './steps';

/** Services, CCDA, then the directory: no terminal takes a half-written card for a good one. */
function inWritingOrder(applications: ApplicationImage[]): ApplicationImage[] {
  const rank = ({ aid }: ApplicationImage): number => [CCDA_AID, DIRECTORY_AID].indexOf(aid);
  return [...applications].sort((a, b) => rank(a) - rank(b));
}

function planCardKey({ keys: now }: CardImage, { keys: wanted }: CardImage): Step[] {
  if (!now || !wanted) return [];
  const steps: Step[] = [];
  const requireSetting = (bit: number, what: string): void => {
    if (!(now.settings & bit))
      throw new Failure('unsuitable-card', `This card’s ${what} frozen, so it cannot be secured.`);
  };
  if (now.settings !== wanted.settings) {
    requireSetting(KeySetting.changeable, 'key settings are');
    steps.push({ aid: CARD_LEVEL, do: 'change-key-settings', settings: wanted.settings });
  }
  if (now.versions[0] !== wanted.versions[0]) {
    steps.push(
      { aid: CARD_LEVEL, do: 'change-key', keyNo: KeyNumber.master, from: 'factory' },
      { aid: CARD_LEVEL, do: 'authenticate', keyNo: KeyNumber.master, key: 'wanted' },
    );
  }
  return steps;
}

export interface PlanOptions {
  /** Only an amendment may delete. Anything else that finds more than it wants has the wrong card. */
  amending?: boolean;
  /** Leaves out the applications that need nothing done. Otherwise every key is proved and every file read back. */
  onlyChanged?: boolean;
}

/** The steps from the card as it is to the card as it should be, starting authenticated at card level. */
export function plan(
  current: CardImage,
  wanted: CardImage,
  { amending = false, onlyChanged }: PlanOptions = {},
): Step[] {
  const strays = current.applications.filter(({ aid }) => isCitizenAid(aid) && !findApplication(wanted, aid));
  if (strays[0] && !amending) throw unexpected(`it has an extra application, ${strays[0].aid}`);
  const applications = inWritingOrder(wanted.applications);
  const creations = applications
    .filter(({ aid }) => !findApplication(current, aid))
    .map(({ aid, keys }): Step => ({ aid, do: 'create-application', keys: keys! }));
  return [
    ...strays.map(({ aid }): Step => ({ aid, do: 'delete-application' })),
    ...creations,
    ...planCardKey(current, wanted),
    ...applications
      .map((application) => planApplication(findApplication(current, application.aid), application, amending))
      .filter((steps) => !onlyChanged || steps.some(changesCard))
      .flat(),
  ];
}
