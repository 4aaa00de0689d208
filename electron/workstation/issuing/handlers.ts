import { Failure } from '../../../shared/errors';
import { checkHolder } from '../../../shared/holder/check';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { ReplyOf } from '../../../shared/ipc/contract';
import type { ISSUING_CHANNELS } from '../../../shared/ipc/issuing/channels';
import type { Progress } from '../../../shared/ipc/issuing/types';
import type { SuitableCard } from '../../encoder/survey';
import { today, type Desk } from '../accounts/issuer';
import type { Context } from '../parts';
import { schemeById } from '../schemes/published';
import { amendCard, previewAmendment, schemeForAmending } from './amend';
import { finishCard, issueCard } from './issue';
import { preview } from './preview';
import { requireTestCard } from './test-cards-only';

export function issuingHandlers({ host, session, station }: Context): HandlersOf<typeof ISSUING_CHANNELS> {
  const onProgress = (progress: Progress): void => host.emit('progress', progress);
  const deskForWriting = (testCard: boolean): Desk => {
    requireTestCard(
      session.desk,
      station.source.physical,
      testCard,
      'Tick “This is a test card” if it is one.',
    );
    return session.desk;
  };
  /** In memory only, and apart for practice and live. */
  const drafts = new Map<string, ReplyOf<'desk.keptDraft'>>();
  return {
    'desk.keepDraft': (draft) => void drafts.set(session.mode, draft),
    'desk.keptDraft': () => drafts.get(session.mode),
    'desk.preview': async ({ scheme, holder }) => {
      const [{ desk }, { inHand }] = [session, station];
      return preview(
        desk,
        await schemeById(desk, scheme),
        holder,
        inHand?.chip === 'unknown' ? undefined : (inHand as SuitableCard),
      );
    },
    'desk.issue': ({ scheme: id, holder, existing, testCard }) => {
      const desk = deskForWriting(testCard);
      return station.operate('Issuing a card', async (link) => {
        const scheme = await schemeById(desk, id);
        return issueCard(
          desk,
          link,
          { scheme, existing, ...checkHolder(scheme, holder, { today: today(desk) }) },
          onProgress,
        );
      });
    },
    'desk.finish': ({ testCard }) => {
      const desk = deskForWriting(testCard);
      return station.operate('Finishing a card', (link) => finishCard(desk, link, onProgress));
    },

    'desk.amendable': async (cardId) => {
      const record = await session.desk.register.cards.byId(cardId);
      if (!record) throw new Failure('bad-input', 'There is no such card.');
      return { scheme: await schemeForAmending(session.desk, record), hasPin: Boolean(record.sealedPinKeys) };
    },
    'desk.previewAmendment': ({ cardId, holder }) =>
      previewAmendment(session.desk, cardId, holder, station.inHand),
    'desk.amend': ({ cardId, holder: input, existing, testCard }) => {
      const desk = deskForWriting(testCard);
      return station.operate('Changing a card', (link) =>
        amendCard(desk, link, { input, expected: { cardId, holder: existing } }, onProgress),
      );
    },
  };
}
