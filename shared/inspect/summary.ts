import type { CardImage } from '../card/image';
import { itsoOf } from '../card/itso';
import { BAD_SIGNATURE, originalityOf } from '../card/originality';
import { productName, whyUnusable } from '../card/product';
import { FREE, KeySetting, readersOf } from '../card/rights';
import { ccdaValue, decodeCitizen, identityOf, type CitizenCard } from '../citizen/decode';
import { CCDA_AID, isCitizenAid, ITSO_AID, KEY_SETTINGS } from '../citizen/profile';
import type { Conformance } from '../conformance/check';
import { dateInWords, type IsoDate } from '../dates';
import type { CardVerdict } from '../ipc/checking/types';
import { counted, listed } from '../words';
import { applicationName } from './places';

export interface Summary {
  verdict:
    | 'sound'
    | 'sound so far'
    | 'expired'
    | 'faulty'
    | 'blank'
    | 'unusable'
    | 'not a citizen card'
    | 'unknown'
    | 'classic';
  headline: string;
  /** What the person at the counter should do. */
  advice: string;
  holderName?: string;
  services: string[];
  expired?: boolean;
}

type Verdict = Pick<Summary, 'verdict' | 'headline' | 'advice'>;

function ofBlank(image: CardImage): Verdict {
  const headline = `A blank ${productName(image)}`;
  const isFrozen =
    image.keys && image.keys.settings !== KEY_SETTINGS && !(image.keys.settings & KeySetting.changeable);
  if (isFrozen)
    return {
      verdict: 'unusable',
      headline,
      advice:
        'Its key settings are frozen, so it cannot be secured. Only a scheme that leaves the card key to its supplier can use it.',
    };
  const condition = image.keys?.versions[0]
    ? 'Its card key is not the factory’s, so it can be issued only if the key is this scheme’s or its supplier’s.'
    : 'It can be issued at the desk if its card key is the factory’s.';
  const warning = originalityOf(image) === 'bad' ? ` ${BAD_SIGNATURE}` : '';
  return { verdict: 'blank', headline, advice: `It has not been issued. ${condition}${warning}` };
}

function ofOtherCard(image: CardImage): Verdict {
  const unusable = whyUnusable(image);
  if (unusable && !image.applications.length)
    return { verdict: 'unusable', headline: 'This card cannot be used', advice: unusable.message };
  if (image.listing === 'partial') {
    return {
      verdict: 'unknown',
      headline: 'What this card holds was not read',
      advice: 'Read the card itself, or take a fuller dump.',
    };
  }
  if (!image.applications.length && image.listing === 'complete') return ofBlank(image);
  const others = image.applications.filter(({ aid }) => aid !== ITSO_AID).length;
  const holds = listed([
    ...(itsoOf(image) ? ['an ITSO travel pass'] : []),
    ...(others ? [`${counted(others, 'application')} of another issuer`] : []),
  ]);
  return {
    verdict: 'not a citizen card',
    headline: 'This is not a citizen card',
    advice: `${holds ? `It holds ${holds}, and no` : 'It holds no'} council services. Ask whether they have another card.`,
  };
}

function ofCitizenCard(
  citizen: CitizenCard,
  unread: string[],
  { findings, checks }: Conformance,
  expiry: IsoDate | undefined,
  today: IsoDate,
  verdict?: CardVerdict,
): Verdict {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const warnings = findings.filter(
    ({ severity, rule }) => severity === 'warning' && rule !== 'saved-length',
  ).length;
  const expiredOn = expiry && expiry < today ? dateInWords(expiry) : undefined;
  if (errors.length) {
    const affected = [...new Set(errors.flatMap(({ aid }) => (aid ? applicationName(aid, citizen) : [])))];
    return {
      verdict: 'faulty',
      headline: `This card has ${counted(errors.length, 'fault')}${expiredOn ? `, and expired on ${expiredOn}` : ''}`,
      advice: `Terminals may refuse it${affected.length ? `: the trouble is in ${listed(affected)}` : ''}. ${errors[0]!.remedy}`,
    };
  }
  if (expiredOn)
    return {
      verdict: 'expired',
      headline: `This card expired on ${expiredOn}`,
      advice: `Its expiry date cannot be changed. ${verdict === 'expired' ? 'Issue a new card.' : 'Only its issuer can renew it.'}`,
    };
  const advice =
    (verdict === 'genuine'
      ? 'If a service refuses it, check that the service is listed here. If it is, the fault is likely to be with that terminal or account.'
      : 'Its data is laid out as the standard says. That does not make it a valid card: a copy or a cancelled card looks the same.') +
    (warnings ? ` Its issuer should see the ${counted(warnings, 'warning')} under Conformance.` : '');
  if (unread.length)
    return {
      verdict: 'sound so far',
      headline: 'Only part of this card was read',
      advice: `No faults were found in that part, but ${listed(unread)} ${unread.length > 1 ? 'are' : 'is'} missing from it, wholly or partly. If this is a dump, it may have been cut short: read the card again.`,
    };
  const blind = checks.some(({ result }) => result === 'not checked');
  return blind
    ? { verdict: 'sound so far', headline: 'No faults found in what could be read', advice }
    : { verdict: 'sound', headline: 'No faults found', advice };
}

/** The card in plain words. */
export function summarise(
  image: CardImage,
  conformance: Conformance,
  today: IsoDate,
  verdict?: CardVerdict,
): Summary {
  const citizen = decodeCitizen(image);
  const misSaved = conformance.findings.filter(({ rule }) => rule === 'saved-length').length;
  const withCaveat = ({ advice, ...rest }: Verdict): Verdict => ({
    ...rest,
    advice: misSaved
      ? `${advice} This dump has ${counted(misSaved, 'file')} of the wrong length: see Conformance.`
      : advice,
  });
  if (!citizen) return { ...withCaveat(ofOtherCard(image)), services: [] };
  const { expiry } = identityOf(citizen);
  // What a key guards is not missing: no reader without the key could have it.
  const unread = image.applications
    .filter(
      ({ aid, listing, files }) =>
        isCitizenAid(aid) &&
        (files.length
          ? files.some(
              ({ settings, content }) =>
                content.kind === 'unread' && (!settings || readersOf(settings).includes(FREE)),
            )
          : listing === 'partial'),
    )
    .map(({ aid }) => applicationName(aid, citizen));
  const names = ['DF32', 'DF33']
    .map((tag) => ccdaValue(citizen, tag))
    .filter((value) => value?.format === 'ascii' && !value.flaw);
  return {
    ...withCaveat(ofCitizenCard(citizen, unread, conformance, expiry, today, verdict)),
    holderName: names.map((value) => value!.text).join(' ') || undefined,
    services: citizen.services
      .filter(({ aid }) => aid !== CCDA_AID)
      .map(({ aid }) => applicationName(aid, citizen)),
    expired: expiry ? expiry < today : undefined,
  };
}
