// What can be done about a fault depends on whose card it is, which the rules do not know.
import type { CardImage } from '../card/image';
import { whyUnusable } from '../card/product';
import { isCitizenAid } from '../citizen/profile';
import type { Finding } from '../conformance/check';
import { MEND, REISSUE, TELL_SUPPLIER } from '../conformance/rule';
import type { Verification } from '../ipc/checking/types';

export type Standing = Pick<Verification, 'verdict' | 'isSuspended' | 'isHalfChanged' | 'advice'>;

const REPAIR = 'Repair shows what this desk can put right. For anything else, replace the card.';

function whatCanBeDone({ verdict, isSuspended, isHalfChanged }: Standing): string {
  if (isHalfChanged) return 'Finish its change at the desk, then read it again.';
  if (isSuspended) return 'It can be repaired once it has been reinstated.';
  return {
    genuine: REPAIR,
    altered: REPAIR,
    expired: 'It has expired, so renew it: the new card will not have this fault.',
    cancelled: 'It is cancelled, so it cannot be repaired.',
    copy: 'It is a copy, so it cannot be repaired.',
    foreign: 'It is not ours, so only its issuer can put it right.',
    unproved: 'This desk cannot repair it until it has been proved to be ours.',
  }[verdict];
}

function forCardWithNoServices(image: CardImage): string {
  if (whyUnusable(image)) return 'This chip cannot be made a citizen card.';
  return image.applications.length
    ? 'That is as it should be on another issuer’s card.'
    : 'That is as it should be on a blank.';
}

export function withAdvice(findings: Finding[], image: CardImage, standing?: Standing): Finding[] {
  const hasServices = image.applications.some(({ aid }) => isCitizenAid(aid));
  const remedyFor = ({ rule, remedy }: Finding): string => {
    const isAbsence = rule === 'directory-present' || rule === 'ccda-present';
    if (isAbsence && !hasServices) return forCardWithNoServices(image);
    if (!standing || (isAbsence && standing.verdict === 'unproved')) return remedy;
    const isMendable = ['genuine', 'altered'].includes(standing.verdict);
    if (isAbsence || (isMendable && remedy === TELL_SUPPLIER)) return whatCanBeDone(standing);
    const advice = remedy.replace(MEND, whatCanBeDone(standing));
    return standing.verdict === 'foreign'
      ? advice.replace(REISSUE, 'Only its issuer can replace it.')
      : advice;
  };
  return findings.map((finding) => ({ ...finding, remedy: remedyFor(finding) }));
}
