import { CARD_LEVEL, findApplication, type ApplicationImage, type CardImage } from '../../shared/card/image';
import { KeySetting } from '../../shared/card/rights';
import type { CardChange } from '../../shared/citizen/change';
import { CCDA_AID, DIRECTORY_AID, isCitizenAid, KeyNumber } from '../../shared/citizen/profile';
import { Failure } from '../../shared/errors';
import { planApplication, unexpected } from './plan-application';
import type { Step } from './steps';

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
      { aid: CARD_LEVEL, do: 'change-key', keyNo: KeyNumber.master, from: 'held' },
      { aid: CARD_LEVEL, do: 'authenticate', keyNo: KeyNumber.master, key: 'wanted' },
    );
  }
  return steps;
}

/**
 * The steps from the card as it is to the card as it should be. A key version of null marks a key that is known, but
 * not the wanted one. Without a `change`, anything more than is wanted means that this is the wrong card. With one,
 * `wanted` has only the applications that it touches.
 */
export function plan(
  current: CardImage,
  wanted: CardImage,
  change?: Pick<CardChange, 'added' | 'removed'>,
): Step[] {
  const stray = current.applications.find(({ aid }) => isCitizenAid(aid) && !findApplication(wanted, aid));
  if (stray && !change) throw unexpected(`it has an extra application, ${stray.aid}`);
  const applications = inWritingOrder(wanted.applications);
  const atCardLevel: Step[] = [
    ...(change?.removed ?? [])
      .filter((aid) => findApplication(current, aid))
      .map((aid): Step => ({ aid, do: 'delete-application' })),
    ...applications
      .filter(({ aid }) => !findApplication(current, aid))
      .map(({ aid, keys }): Step => ({ aid, do: 'create-application', keys: keys! })),
    ...planCardKey(current, wanted),
  ];
  const opening: Step = { aid: CARD_LEVEL, do: 'authenticate', keyNo: KeyNumber.master, key: 'held' };
  return [
    ...(atCardLevel.length ? [opening, ...atCardLevel] : []),
    ...applications.flatMap((application) =>
      planApplication(findApplication(current, application.aid), application, {
        mayDelete: Boolean(change),
        whole: !change || change.added.includes(application.aid),
      }),
    ),
  ];
}
