import type { HolderRecord } from '../../../shared/ipc/people/types';
import type { Issuer } from '../accounts/issuer';
import { viewOf } from '../cards/card-view';

const MAX_HISTORY = 10_000;

export async function recordOf({ register }: Issuer, id: string): Promise<HolderRecord> {
  const holder = await register.holders.byId(id);
  return {
    ...holder,
    cards: (await register.cards.ofHolder(id)).map(viewOf),
    history: await register.audit.list({ holderId: id }, MAX_HISTORY),
  };
}

/** All that is held on a person, bar the sealed PIN key, which says nothing of them. */
export async function subjectAccessFile(issuer: Issuer, id: string): Promise<string> {
  const { details, photo, history } = await recordOf(issuer, id);
  const cards = (await issuer.register.cards.ofHolder(id)).map((card) => ({
    ...viewOf(card),
    scheme: `${card.scheme.name}, version ${card.scheme.version}`,
    hasPin: Boolean(card.sealedPinKeys),
    image: card.image,
    unfinishedChange: card.pending,
  }));
  return JSON.stringify({ exportedAt: issuer.now().toISOString(), details, cards, history, photo }, null, 2);
}
