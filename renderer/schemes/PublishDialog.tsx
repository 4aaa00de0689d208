import './publish.css';
import { useState, type ReactNode } from 'react';
import { shortChipName } from '../../shared/card/chips';
import type { Reach, Review, ReviewedChange } from '../../shared/ipc/schemes/types';
import { shortChips } from '../../shared/scheme/outlook';
import type { Scheme } from '../../shared/scheme/scheme';
import { counted, listed } from '../../shared/words';
import { toast, useShell } from '../app/store';
import { call } from '../bridge';
import { Choice } from '../components/fields';
import { FormDialog, useForm } from '../components/form';
import { Notice } from '../components/status';
import { PreviewFindings } from './PreviewFindings';
import { replaceDraft } from './store';

function reachInWords({ cards, waiting }: Reach): string {
  return `${counted(cards, 'card')}${waiting ? ` and ${counted(waiting, 'person', 'people')} waiting in batches` : ''}`;
}

function Summary({ review: { inUse, changes, touched } }: { review: Review }): ReactNode {
  if (!inUse) return <p>This is the first scheme here. The desk will issue new cards under it at once.</p>;
  return (
    <div className="stack tight">
      <p>
        <strong>
          {counted(changes.length, 'change')} from {inUse.name}, version {inUse.version}.{' '}
          {inUse.cards
            ? `${inUse.isAnother ? 'That is a difference from' : changes.length === 1 ? 'It touches' : 'They touch'} ${touched.cards.toLocaleString('en-GB')} of its ${counted(inUse.cards, 'card')} in use.`
            : 'It has no cards in use.'}
        </strong>
      </p>
      <p className="muted">
        The desk will issue new cards under it at once.{' '}
        {inUse.isAnother
          ? `This is a separate scheme: ${inUse.name} stays published, and its cards stay under it, even when they are replaced or renewed.`
          : 'An issued card keeps its own version until it is replaced or renewed.'}
      </p>
      {inUse.waiting > 0 && (
        <Notice tone="info" title={`${counted(inUse.waiting, 'person is', 'people are')} waiting in batches`}>
          <p>
            A batch keeps the version that it was made under. To give them this one, close the batch and make
            it again.
          </p>
        </Notice>
      )}
    </div>
  );
}

function Changes({ changes }: { changes: ReviewedChange[] }): ReactNode {
  const places = [...new Set(changes.map(({ where }) => where))];
  return (
    <table className="publish-changes">
      <thead>
        <tr>
          <th scope="col">Where</th>
          <th scope="col">What changes</th>
          <th scope="col" className="number">
            Cards touched
          </th>
        </tr>
      </thead>
      {places.map((place) => (
        <tbody key={place}>
          {changes
            .filter(({ where }) => where === place)
            .map(({ what, reach }, at, own) => (
              <tr key={at}>
                {!at && (
                  <th scope="rowgroup" rowSpan={own.length}>
                    {place}
                  </th>
                )}
                <td>{what}</td>
                <td className="number">
                  {reach ? reach.cards.toLocaleString('en-GB') : <span className="muted">New cards</span>}
                </td>
              </tr>
            ))}
        </tbody>
      ))}
    </table>
  );
}

interface Props {
  draft: Scheme;
  review: Review;
  onClose(): void;
}

export function PublishDialog({ draft, review, onClose }: Props): ReactNode {
  const practice = useShell((state) => state.app.practice);
  const form = useForm({});
  const [confirmed, setConfirmed] = useState<string[]>([]);
  const toConfirm = review.changes.flatMap(({ confirm, reach }) => (confirm ? { ...confirm, reach } : []));
  const left = toConfirm.filter(({ key }) => !confirmed.includes(key)).length;
  const tooSmall = shortChips(draft, 'typical').map(({ chip }) => shortChipName(chip));
  const needsKeys =
    !practice &&
    (draft.cardKey !== 'ours' || draft.checkKey || draft.services.some(({ key }) => key === 'proprietary'));
  const published = (scheme: Scheme): void => {
    replaceDraft(scheme);
    toast('good', `${scheme.name} is published as version ${scheme.version}.`);
  };
  return (
    <FormDialog
      title={`Publish ${draft.name}?`}
      action="Publish it"
      wide
      danger={toConfirm.length > 0}
      incomplete={left > 0}
      form={form}
      send={() => call('scheme.publish', { ...draft, reviewed: { over: review.inUse?.version, confirmed } })}
      onDone={published}
      onClose={onClose}
    >
      <div className="stack publish-review" role="group" aria-label="What publishing does" tabIndex={0}>
        <Summary review={review} />
        {toConfirm.length > 0 && (
          <Notice tone="warn" title="Tick each of these to confirm it">
            {toConfirm.map(({ key, act, consequence, reach }) => (
              <Choice
                key={key}
                label={act}
                hint={
                  <>
                    {reach &&
                      reach.cards + reach.waiting > 0 &&
                      `${review.inUse?.isAnother ? 'This differs from' : 'This touches'} ${reachInWords(reach)}. `}
                    {consequence}
                  </>
                }
                checked={confirmed.includes(key)}
                onChange={(on) =>
                  setConfirmed(on ? [...confirmed, key] : confirmed.filter((other) => other !== key))
                }
              />
            ))}
          </Notice>
        )}
        {tooSmall.length > 0 && (
          <Notice tone="warn" title={`A card with every service will not fit ${listed(tooSmall, 'or')}.`} />
        )}
        {review.isOutOfNumbers && (
          <Notice
            tone="warn"
            title="Every card number in its range has been used, so no card can be issued."
          />
        )}
        <PreviewFindings scheme={draft} canFix={false} />
        {review.changes.length > 0 && <Changes changes={review.changes} />}
        {needsKeys && (
          <p className="muted">
            Cards can be issued once the keys that they need are in Settings, under Keys: the check key, a
            service’s own key or the supplier’s transport key.
          </p>
        )}
      </div>
      {toConfirm.length > 0 && (
        <p className="small muted" role="status">
          {left ? `${left} still to confirm.` : 'All confirmed.'} The audit log will record each.
        </p>
      )}
    </FormDialog>
  );
}
