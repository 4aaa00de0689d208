import { Failure, fieldFailure } from '../../../shared/errors';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { ReplyOf } from '../../../shared/ipc/contract';
import type { ISSUING_CHANNELS } from '../../../shared/ipc/issuing/channels';
import type { Progress } from '../../../shared/ipc/issuing/types';
import { listed } from '../../../shared/words';
import type { SuitableCard } from '../../encoder/survey';
import type { Issuer } from '../accounts/issuer';
import type { Parts } from '../parts';
import { schemeById } from '../schemes/published';
import { amendCard, lookAtCard } from './amend';
import { finishCard, issueCard } from './issue';
import { checkForNewCard, preview } from './preview';
import { rekeyCard } from './rekey';
import { lookAtRepair, repairCard } from './repair';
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
    'desk.preview': async ({ scheme, holder, existing }) => {
      const [{ issuer }, { inHand }] = [session, chosenReader];
      return preview(
        issuer,
        await schemeById(issuer, scheme),
        holder,
        inHand?.chip === 'unknown' ? undefined : (inHand as SuitableCard),
        existing,
      );
    },
    'desk.issue': ({ scheme: id, schemeVersion, holder, existing, photo, testCard }) => {
      const issuer = issuerForWriting(testCard);
      return chosenReader.operate('Issuing a card', async (link) => {
        const scheme = await schemeById(issuer, id);
        if (schemeVersion !== undefined && schemeVersion !== scheme.version)
          throw new Failure(
            'conflict',
            'The scheme was changed just now. Check the details and expiry date again.',
          );
        const { checked, dropped } = await checkForNewCard(issuer, scheme, holder, existing?.id);
        const withdrawn = dropped.filter(({ isWithdrawn }) => isWithdrawn).map(({ name }) => name);
        if (withdrawn.length && !existing?.dropsServices)
          throw new Failure(
            'bad-input',
            `The new card would not have ${listed(withdrawn, 'or')}, which this scheme no longer offers.`,
          );
        return issueCard(issuer, link, { scheme, existing, photo, ...checked }, onProgress);
      });
    },
    'desk.finish': ({ testCard }) => {
      const issuer = issuerForWriting(testCard);
      return chosenReader.operate('Finishing a card', (link) => finishCard(issuer, link, onProgress));
    },

    'desk.sync': ({ cardId, testCard }) => {
      const issuer = issuerForWriting(testCard);
      return chosenReader.operate('Updating a card', (link) =>
        amendCard(issuer, link, { keep: 'record', expected: { cardId } }, onProgress),
      );
    },
    'desk.resetPin': ({ cardId, pin, testCard }) => {
      const issuer = issuerForWriting(testCard);
      if (!pin.trim()) throw fieldFailure('pin', 'Enter the PIN');
      return chosenReader.operate('Resetting a PIN', (link) =>
        amendCard(issuer, link, { keep: { pin }, expected: { cardId } }, onProgress),
      );
    },
    'desk.lookAtCard': ({ cardId, holder }) =>
      chosenReader.operate('Reading a card', (link) => lookAtCard(session.issuer, link, cardId, holder)),
    'desk.rekey': ({ testCard, ...request }) => {
      const issuer = issuerForWriting(testCard);
      return chosenReader.operate('Giving a card new keys', (link) =>
        rekeyCard(issuer, link, request, onProgress),
      );
    },
    'desk.lookAtRepair': (request) =>
      chosenReader.operate('Examining a card', (link) => lookAtRepair(session.issuer, link, request)),
    'desk.repair': ({ testCard, ...request }) => {
      const issuer = issuerForWriting(testCard);
      return chosenReader.operate('Repairing a card', (link) =>
        repairCard(issuer, link, request, onProgress),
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
