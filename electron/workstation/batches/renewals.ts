import { addMonths, dateInWords } from '../../../shared/dates';
import { Failure } from '../../../shared/errors';
import { EXPIRING_MONTHS } from '../../../shared/ipc/cards/types';
import type { WaitingLine } from '../../register/batches';
import { today, type Issuer } from '../accounts/issuer';
import { schemesOf } from '../schemes/published';

/** One batch for each scheme, under its latest version. */
export async function batchRenewals(issuer: Issuer): Promise<string[]> {
  const { batches, cards } = issuer.register;
  const [from, schemes] = [today(issuer), await schemesOf(issuer)];
  const to = addMonths(from, EXPIRING_MONTHS);
  let seenBatches = await batches.count();
  const due = new Map(schemes.map(({ id }) => [id, [] as Pick<WaitingLine, 'details' | 'holderId'>[]]));
  for await (const { schemeId, ...person } of cards.dueForRenewal(from, to)) due.get(schemeId)?.push(person);
  const made = [];
  for (const scheme of schemes.filter(({ id }) => due.get(id)!.length))
    made.push(
      await batches.create(
        `${scheme.name}: renewals to ${dateInWords(to)}`,
        scheme,
        due.get(scheme.id)!,
        seenBatches++,
        issuer.actor(),
      ),
    );
  if (!made.length)
    throw new Failure(
      'bad-input',
      'Nobody is due: each card that is soon to expire is suspended, in a batch already, or of a scheme that this desk lacks.',
    );
  return made;
}
