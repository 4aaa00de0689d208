import type { CardImage } from '../card/image';
import { decodeCitizen, type CitizenCard } from '../citizen/decode';
import { applicationName, fileName } from '../inspect/places';
import { CARD_RULES } from './card-rules';
import { CONTENT_RULES } from './content-rules';
import { FILE_RULES } from './file-rules';
import { LISTING_RULES } from './listing-rules';
import type { Rule, Severity, Where } from './rule';

export const RULES: Rule[] = [...CARD_RULES, ...FILE_RULES, ...LISTING_RULES, ...CONTENT_RULES];

export interface Finding extends Where {
  rule: string;
  severity: Severity;
  clause: string;
  message: string;
  remedy: string;
}

export interface Check {
  rule: string;
  clause: string;
  statement: string;
  /** `not applicable`: the card has nothing that the rule is about. */
  result: 'passed' | 'failed' | 'not checked' | 'not applicable';
  /** The places that the rule needed and could not see. */
  unread: string[];
}

export interface Conformance {
  /** Worst first. */
  findings: Finding[];
  checks: Check[];
}

const SEVERITIES: Severity[] = ['error', 'warning', 'note'];
/** A file of rubbish can break one rule thousands of times. */
const MAX_FINDINGS_OF_A_RULE = 40;

function placeName({ aid, file }: Where, citizen: CitizenCard): string {
  if (!aid) return 'The card';
  const application = applicationName(aid, citizen);
  return file === undefined ? application : `${application}: ${fileName(aid, file)}`;
}

/** Holds an image against every rule. Never throws. */
export function checkConformance(image: CardImage): Conformance {
  const citizen = decodeCitizen(image) ?? { services: [] };
  const findings: Finding[] = [];
  const checks = RULES.map(({ name: rule, severity, clause, statement, remedy, check }): Check => {
    const unread = new Set<string>();
    let [judged, failed] = [0, 0];
    check(
      { image, citizen },
      {
        unread: (where) => void unread.add(placeName(where, citizen)),
        require(holds, where, fault) {
          judged++;
          if (holds || ++failed > MAX_FINDINGS_OF_A_RULE) return;
          findings.push({
            rule,
            severity,
            clause,
            message: `${placeName(where, citizen)} ${fault}.`,
            remedy,
            ...where,
          });
        },
      },
    );
    const result = failed ? 'failed' : unread.size ? 'not checked' : judged ? 'passed' : 'not applicable';
    return { rule, clause, statement, result, unread: [...unread] };
  });
  return {
    findings: findings.sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity)),
    checks,
  };
}
