import type { ReactNode } from 'react';
import { shortChipName } from '../../shared/card/chips';
import { blankImage } from '../../shared/citizen/budget';
import { outlookOn } from '../../shared/scheme/outlook';
import type { Scheme } from '../../shared/scheme/scheme';
import { listed } from '../../shared/words';
import { toast, useShell } from '../app/store';
import { call } from '../bridge';
import { FormDialog, useForm } from '../components/form';
import { Notice } from '../components/status';
import { replaceDraft } from './store';

export function PublishDialog({ draft, onClose }: { draft: Scheme; onClose(): void }): ReactNode {
  const practice = useShell((state) => state.app.practice);
  const form = useForm({});
  const tooSmall = draft.chips.filter(
    (chip) => outlookOn(blankImage(chip), draft, 'typical').verdict === 'does not fit',
  );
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
      form={form}
      send={() => call('scheme.publish', draft)}
      onDone={published}
      onClose={onClose}
    >
      <p>
        The desk will issue new cards under it at once. Cards that are already issued keep their own version.
      </p>
      {tooSmall.length > 0 && (
        <Notice
          tone="warn"
          title={`A card with every service will not fit ${listed(tooSmall.map(shortChipName), 'or')}.`}
        />
      )}
      {needsKeys && (
        <p className="muted">
          Cards can be issued once the keys that they need are in Settings, under Keys: the check key, a
          service’s own key or the supplier’s transport key.
        </p>
      )}
    </FormDialog>
  );
}
