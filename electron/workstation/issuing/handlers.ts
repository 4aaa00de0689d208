import { Failure } from '../../../shared/errors';
import { checkHolder } from '../../../shared/holder/check';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { ReplyOf } from '../../../shared/ipc/contract';
import type { ISSUING_CHANNELS } from '../../../shared/ipc/issuing/channels';
import type { Progress } from '../../../shared/ipc/issuing/types';
import type { SuitableCard } from '../../encoder/survey';
import { today, type Issuer } from '../accounts/issuer';
import type { Parts } from '../parts';
import { schemeById } from '../schemes/published';
import { amendCard, lookAtCard, previewAmendment, schemeForAmending } from './amend';
import { finishCard, issueCard } from './issue';
import { preview } from './preview';
import { rekeyCard } from './rekey';
import { requireTestCard } from './require-test-card';

export function issuingHandlers({ host, session, chosenReader }: Parts): HandlersOf<typeof ISSUING_CHANNELS> {
  const onProgress = (progress: Progress): void => host.emit('progress', progress);
  const issuerForWriting = (testCard: boolean): Issuer => {
    requireTestCard(
      session.issuer,
      chosenReader.source.physical,
      testCard,
      'Tick “This is a test card” if it is one.',
    );
    return session.issuer;
  };
  /** In memory only, and apart for practice and live. */
  const drafts = new Map<string, ReplyOf<'desk.keptDraft'>>();
  return {
    'desk.keepDraft': (draft) => void drafts.set(session.mode, draft),
    'desk.keptDraft': () => drafts.get(session.mode),
    'desk.preview': async ({ scheme, holder }) => {
      const [{ issuer }, { inHand }] = [session, chosenReader];
      return preview(
        issuer,
        await schemeById(issuer, scheme),
        holder,
        inHand?.chip === 'unknown' ? undefined : (inHand as SuitableCard),
      );
    },
    'desk.issue': ({ scheme: id, holder, existing, testCard }) => {
      const issuer = issuerForWriting(testCard);
      return chosenReader.operate('Issuing a card', async (link) => {
        const scheme = await schemeById(issuer, id);
        return issueCard(
          issuer,
          link,
          { scheme, existing, ...checkHolder(scheme, holder, { today: today(issuer) }) },
          onProgress,
        );
      });
    },
    'desk.finish': ({ testCard }) => {
      const issuer = issuerForWriting(testCard);
      return chosenReader.operate('Finishing a card', (link) => finishCard(issuer, link, onProgress));
    },

    'desk.amendable': async (cardId) => {
      const record = await session.issuer.register.cards.byId(cardId);
      if (!record) throw new Failure('bad-input', 'There is no such card.');
      return {
        scheme: await schemeForAmending(session.issuer, record),
        hasPin: Boolean(record.sealedPinKeys),
      };
    },
    'desk.previewAmendment': ({ cardId, holder }) => previewAmendment(session.issuer, cardId, holder),
    'desk.lookAtCard': ({ cardId, holder }) =>
      chosenReader.operate('Reading a card', (link) => lookAtCard(session.issuer, link, cardId, holder)),
    'desk.rekey': ({ testCard, ...request }) => {
      const issuer = issuerForWriting(testCard);
      return chosenReader.operate('Giving a card new keys', (link) =>
        rekeyCard(issuer, link, request, onProgress),
      );
    },
    'desk.amend': ({ cardId, holder: input, existing, agreed, testCard }) => {
      const issuer = issuerForWriting(testCard);
      return chosenReader.operate('Changing a card', (link) =>
        amendCard(issuer, link, { input, agreed, expected: { cardId, holder: existing } }, onProgress),
      );
    },
  };
}
