import { ArrowLeft, Binary, Nfc } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import type { FailureReport } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import type { Preview } from '../../shared/ipc/issuing/types';
import { useShell } from '../app/store';
import { Button } from '../components/Button';
import { HolderDetails } from '../components/HolderDetails';
import { Columns, Page, Panel } from '../components/layout';
import { MemoryBar } from '../components/MemoryBar';
import { Notice } from '../components/status';
import { inspectImage } from '../inspect/store';
import { People } from '../people/FindTab';
import { CardFace } from '../printing/CardFace';
import { CardReadiness, TestCardChoice, useMayWrite } from './CardReadiness';
import { FailureNotice, FinishOffer } from './FinishOffer';
import { Steps } from './Steps';
import { backToForm, deskScheme, refreshPreview, useDesk, writeCard } from './store';

const MAX_DUPLICATES = 5;

function inWords({ typed, onCard }: Preview['respellings'][number]): string {
  // Otherwise the two spellings look the same.
  const how = typed.replace(/[‘’]/g, "'") === onCard ? 'with a straight apostrophe' : `as “${onCard}”`;
  return `“${typed}” goes on the chip ${how}. `;
}

export function Respelt({ respellings }: Pick<Preview, 'respellings'>): ReactNode {
  if (!respellings.length) return null;
  return (
    <Notice tone="warn" title="The chip holds plain English letters only">
      <p>
        {respellings.map(inWords)}
        The register keeps the true spelling.
      </p>
    </Notice>
  );
}

export function CheckStep({ preview, failure }: { preview: Preview; failure?: FailureReport }): ReactNode {
  const { holder, respellings } = preview;
  const { card, tap } = useShell((state) => state.station);
  const scheme = deskScheme();
  const isNew = useDesk(({ purpose }) => !purpose);
  const duplicates = isNew ? preview.duplicates : [];
  const mayWrite = useMayWrite();
  const isBlank = card.kind === 'blank';
  const budget = isBlank ? preview.budget : undefined;
  useEffect(() => void refreshPreview(), [tap, isBlank]);

  const side = (
    <>
      <CardFace scheme={scheme} holder={holder} />
      {budget?.obstacle ? (
        <Notice tone="bad" title="This card will not do">
          <p>{budget.obstacle.message}</p>
        </Notice>
      ) : (
        <CardReadiness />
      )}
      {budget && <MemoryBar budget={budget} />}
      {isBlank && <TestCardChoice />}
    </>
  );
  return (
    <Page title="Check the details" actions={<Steps at={1} />}>
      {failure && <FailureNotice failure={failure} />}
      <FinishOffer />
      <Columns side={side}>
        {duplicates.length > 0 && (
          <Notice tone="warn" title="This person may be in the register already">
            <p>If one of these is them, open the record and replace the card there.</p>
            <People people={duplicates.slice(0, MAX_DUPLICATES)} />
          </Notice>
        )}
        <Respelt respellings={respellings} />
        <Panel
          title="What will be on the chip"
          actions={
            <Button
              small
              kind="quiet"
              icon={Binary}
              onClick={() => inspectImage(preview.image, 'the card about to be written', 'bytes')}
            >
              See the bytes
            </Button>
          }
        >
          <HolderDetails scheme={scheme} holder={holder} respellings={respellings} onChange={backToForm} />
        </Panel>
        <div className="row form-actions">
          <Button
            kind="primary"
            icon={Nfc}
            disabled={!budget?.fits || !mayWrite}
            onClick={() => writeCard(fullName(holder))}
          >
            Write this card
          </Button>
          <Button kind="quiet" icon={ArrowLeft} onClick={() => backToForm()}>
            Back
          </Button>
          <span className="small muted">The number and expiry can never be changed once written.</span>
        </div>
      </Columns>
    </Page>
  );
}
