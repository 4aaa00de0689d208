import { ArrowLeft, Binary, Camera, Nfc } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { FailureReport } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import { REASONS } from '../../shared/ipc/cards/types';
import type { Preview } from '../../shared/ipc/issuing/types';
import { listed } from '../../shared/words';
import { useShell } from '../app/store';
import { Button } from '../components/Button';
import { Choice } from '../components/fields';
import { HolderDetails, OffChipDetails } from '../components/HolderDetails';
import { Columns, Page, Panel } from '../components/layout';
import { MemoryBar } from '../components/MemoryBar';
import { Notice } from '../components/status';
import { useEnter } from '../components/use-enter';
import { inspectImage } from '../inspect/store';
import { CardFace } from '../printing/CardFace';
import { CardReadiness, TestCardChoice, useMayWrite } from './CardReadiness';
import { ChipSpellings, OthersLikeThem } from './check-notices';
import { FailureNotice, FinishOffer } from './FinishOffer';
import { useDesk } from './state';
import { Steps } from './Steps';
import {
  backToForm,
  deskScheme,
  needsNewPin,
  refreshPreview,
  saveRecord,
  setValues,
  writeCard,
} from './store';

export function CheckStep({ preview, failure }: { preview: Preview; failure?: FailureReport }): ReactNode {
  const { holder, respellings, dropped } = preview;
  const { card, tap } = useShell((state) => state.station);
  const { purpose, draft, photo = purpose?.person.photo } = useDesk();
  const [agreesToDrop, setAgreesToDrop] = useState(false);
  const [agreesToReopen, setAgreesToReopen] = useState(false);
  const closed = purpose?.person.closed;
  const [scheme, mayWrite, isBlank] = [deskScheme(), useMayWrite(), card.kind === 'blank'];
  const budget = isBlank ? preview.budget : undefined;
  const mustAgree = dropped.some(({ isWithdrawn }) => isWithdrawn);
  const isReady = budget?.fits && mayWrite && (agreesToDrop || !mustAgree) && (agreesToReopen || !closed);
  const write = (): Promise<void> => writeCard(fullName(holder), agreesToDrop ? ['services'] : []);
  useEffect(() => void refreshPreview(), [tap, isBlank]);
  useEnter(isReady && write);

  const side = (
    <>
      <CardFace scheme={scheme} holder={holder} photo={photo} />
      {budget?.obstacle ? (
        <Notice tone="bad" title="This card cannot be used">
          <p>{budget.obstacle.message}</p>
        </Notice>
      ) : (
        <CardReadiness />
      )}
      {budget && <MemoryBar budget={budget} />}
      {isBlank && <TestCardChoice />}
      <div className="row">
        <Button small icon={Camera} onClick={() => useDesk.setState({ step: { name: 'photo', preview } })}>
          {photo ? 'Change photo' : 'Add a photo'}
        </Button>
      </div>
    </>
  );
  return (
    <Page title="Check the details" actions={<Steps at="Check" />}>
      {failure && <FailureNotice failure={failure} />}
      <FinishOffer />
      <Columns side={side}>
        {closed && (
          <Notice tone="bad" title={`This record is closed: ${REASONS[closed].toLowerCase()}`}>
            <Choice
              label="Reopen it, and give them a card"
              checked={agreesToReopen}
              onChange={setAgreesToReopen}
            />
          </Notice>
        )}
        {dropped.length > 0 && (
          <Notice
            tone="warn"
            title={`The new card will not have ${listed(
              dropped.map(({ name }) => name),
              'or',
            )}`}
          >
            {mustAgree && (
              <Choice
                label="I have told them. The scheme no longer offers it"
                checked={agreesToDrop}
                onChange={setAgreesToDrop}
              />
            )}
          </Notice>
        )}
        {purpose?.kind === 'replace' && purpose.reason === 'renewed' && (
          <Notice tone="info" title="What providers wrote on the old card is not carried over">
            <p>If it holds a balance, its provider must put that on the new card.</p>
          </Notice>
        )}
        <OthersLikeThem sharing={preview.sharing} duplicates={purpose ? [] : preview.duplicates} />
        <ChipSpellings respellings={respellings} />
        {needsNewPin() && draft.values.makePin && (
          <Notice tone="info" title="They will get a new PIN, on its own letter">
            <Button kind="link" onClick={() => (setValues({ makePin: '' }), backToForm('pin'))}>
              Let them choose one
            </Button>
          </Notice>
        )}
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
          <HolderDetails scheme={scheme} holder={holder} onChange={backToForm} />
          <p className="small muted">The number and expiry can never be changed once written.</p>
        </Panel>
        <Panel title="In the register">
          <OffChipDetails scheme={scheme} holder={holder} />
        </Panel>
        <div className="row form-actions">
          <Button kind="primary" icon={Nfc} disabled={!isReady} aria-keyshortcuts="Enter" onClick={write}>
            Write this card
          </Button>
          <Button kind="quiet" icon={ArrowLeft} onClick={() => backToForm()}>
            Back
          </Button>
          {!purpose && (
            <Button kind="quiet" onClick={saveRecord}>
              Save without a card
            </Button>
          )}
          {isReady && <span className="small muted">Or press Enter to write it.</span>}
        </div>
      </Columns>
    </Page>
  );
}
