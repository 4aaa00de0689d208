import { ArrowRight, WandSparkles } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { parseDate } from '../../shared/dates';
import type { FailureReport } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import type { Language } from '../../shared/paper/texts';
import { ask, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { SelectField } from '../components/fields';
import { Columns, Page } from '../components/layout';
import { PlainForm } from '../components/PlainForm';
import { ErrorSummary, inputId } from '../components/status';
import { openHolder } from '../people/store';
import { CardFace } from '../printing/CardFace';
import { CardReadiness } from './CardReadiness';
import { samplePerson, type Draft } from './draft';
import { FailureNotice, FinishOffer } from './FinishOffer';
import { HolderFields } from './HolderFields';
import { useDesk, type Purpose } from './state';
import { Steps } from './Steps';
import { checkDetails, clearForm, deskScheme, setValues } from './store';

function titleFor(purpose: Purpose | undefined): string {
  if (!purpose) return 'Issue a card';
  const name = fullName(purpose.person.details);
  if (purpose.kind === 'edit') return `Edit ${name}’s details`;
  return purpose.reason
    ? `${purpose.reason === 'renewed' ? 'Renew' : 'Replace'} ${name}’s card`
    : `Issue a card to ${name}`;
}

export function FormStep({ focus, failure }: { focus?: string; failure?: FailureReport }): ReactNode {
  const { app, station } = useShell();
  const { draft, problems, photo, purpose } = useDesk();
  const [clearing, setClearing] = useState(false);
  const scheme = deskScheme();
  const kept = purpose?.kind === 'edit' ? purpose.card?.holder : undefined;
  const {
    forename,
    surname,
    oneName,
    language,
    cardNumber,
    expiry = '',
  } = {
    ...draft.values,
    ...(kept && { cardNumber: kept.cardNumber, expiry: kept.expiry }),
  } as Draft['values'];
  const expiryDate = parseDate(expiry);
  const isEmpty = !draft.services.length && !Object.values(draft.values).some(Boolean);
  useEffect(() => document.getElementById(inputId(focus ?? ''))?.focus(), [focus]);

  const side = (
    <>
      <CardFace
        scheme={scheme}
        photo={photo ?? purpose?.person.photo}
        holder={{
          forename: oneName ? undefined : forename,
          language: (language as Language) || undefined,
          surname,
          cardNumber: cardNumber?.replace(/\D/g, '').slice(0, 20),
          expiry: 'value' in expiryDate ? expiryDate.value : undefined,
        }}
      />
      {!purpose && app.schemes.length > 1 && (
        <SelectField
          label="Scheme"
          inline
          value={scheme.id}
          options={app.schemes.map(({ id, name }) => [id, name])}
          onChange={(id) => ask('app.chooseScheme', id)}
        />
      )}
      {station.card.kind !== 'unfinished' && purpose?.kind !== 'edit' && <CardReadiness />}
    </>
  );
  const sample = app.practice && isEmpty && (
    <Button small kind="quiet" icon={WandSparkles} onClick={() => setValues(samplePerson())}>
      Fill in a made-up person
    </Button>
  );

  return (
    <Page title={titleFor(purpose)} actions={<Steps at="Details" isChange={purpose?.kind === 'edit'} />}>
      {failure && <FailureNotice failure={failure} />}
      <FinishOffer />
      <Columns side={side}>
        <PlainForm onSubmit={() => checkDetails()}>
          <ErrorSummary problems={problems} />
          <HolderFields scheme={scheme} actions={sample} />
          <div className="row form-actions">
            <Button kind="primary" type="submit">
              Continue <ArrowRight aria-hidden />
            </Button>
            {purpose ? (
              <Button kind="quiet" onClick={() => (clearForm(), openHolder(purpose.person.id))}>
                Cancel
              </Button>
            ) : (
              <Button kind="quiet" disabled={isEmpty} onClick={() => setClearing(true)}>
                Clear the form
              </Button>
            )}
          </div>
        </PlainForm>
      </Columns>
      {clearing && (
        <Dialog
          title="Clear the form?"
          action="Clear it"
          danger
          onClose={() => setClearing(false)}
          onAction={() => (clearForm(), setClearing(false))}
        >
          <p>What you have typed for this cardholder will be lost.</p>
        </Dialog>
      )}
    </Page>
  );
}
