import './inspect.css';
import { ClipboardPaste, FolderOpen, Nfc, ScanSearch } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { explainTlv } from '../../shared/inspect/tree';
import type { CardOnReader } from '../../shared/ipc/readers/types';
import { ask, useShell } from '../app/store';
import { Button } from '../components/Button';
import { ByteView } from '../components/bytes/ByteView';
import { Choice } from '../components/fields';
import { FileButton } from '../components/FileButton';
import { Empty, Page } from '../components/layout';
import { Notice } from '../components/status';
import { Tabs } from '../components/Tabs';
import { CardTabs } from './CardTabs';
import { PasteDialog } from './dialogs';
import { openFile, readCard, show, useInspect, type Tab } from './store';
import { TraceTab } from './TraceTab';

function invitation({ kind }: CardOnReader, reading: boolean): string {
  if (kind === 'none') return 'Place a card on the reader, or drop a file here';
  if (kind === 'held') return 'Another program is using the card. It will be read when it is free';
  if (kind === 'batch') return 'A batch is using the reader. Pause it, or drop a file here';
  return reading || kind === 'reading' ? 'Reading the card…' : 'The card on the reader has not been read';
}

function Begin(): ReactNode {
  const card = useShell(({ station }) => station.card);
  const { reading, lastCard } = useInspect();
  return (
    <Empty icon={ScanSearch} title={invitation(card, reading)}>
      <p>
        Inspecting needs no keys and never changes a card. It opens saved card images, and DESFire and Classic
        dumps from Flipper, Metrodroid, FareBot, Proxmark3 and MifareClassicTool.
      </p>
      {lastCard && card.kind === 'none' && (
        <Button onClick={() => show(lastCard)}>Show the last card again</Button>
      )}
    </Empty>
  );
}

function PastedBytes({ bytes }: { bytes: Uint8Array }): ReactNode {
  const { schemes, preferences } = useShell((state) => state.app);
  const place = useMemo(() => explainTlv(bytes, schemes), [bytes, schemes]);
  return <ByteView card={place} masked={preferences.masked} />;
}

export function InspectScreen(): ReactNode {
  const { subject, tab, view, reading, problem } = useInspect();
  const { app, station } = useShell();
  const [pasting, setPasting] = useState(false);
  const source =
    subject?.kind === 'cards' ? `From ${subject.source}` : subject && 'Pasted bytes, read as TLV';

  const actions = (
    <>
      <Choice
        label="Mask personal data"
        checked={app.preferences.masked}
        onChange={(masked) => ask('app.setMasked', masked)}
      />
      <Button icon={Nfc} disabled={station.card.kind === 'none' || reading} onClick={readCard}>
        {reading ? 'Reading…' : 'Read the card'}
      </Button>
      <FileButton icon={FolderOpen} onFile={openFile}>
        Open a file
      </FileButton>
      <Button icon={ClipboardPaste} onClick={() => setPasting(true)}>
        Paste hex
      </Button>
    </>
  );
  const first =
    subject?.kind === 'bytes'
      ? { id: 'bytes' as const, name: 'Bytes', content: <PastedBytes key={view} bytes={subject.bytes} /> }
      : { id: 'summary' as const, name: 'Summary', content: <Begin /> };

  return (
    <Page title="Inspect" lead={source} actions={actions} fill>
      {problem && <Notice tone="bad" title={problem.message} />}
      {subject?.kind === 'cards' ? (
        <CardTabs subject={subject} />
      ) : (
        <Tabs<Tab>
          label="Views"
          selected={tab === 'trace' ? tab : first.id}
          onSelect={(id) => useInspect.setState({ tab: id })}
          tabs={[first, { id: 'trace', name: 'Trace', content: <TraceTab /> }]}
        />
      )}
      {pasting && <PasteDialog onClose={() => setPasting(false)} />}
    </Page>
  );
}
