import { useMemo, type ReactNode } from 'react';
import { localDate } from '../../shared/dates';
import { reportOn } from '../../shared/inspect/report';
import { explainCard } from '../../shared/inspect/tree';
import { ByteView } from '../bytes/ByteView';
import { SelectField } from '../components/fields';
import { MenuButton } from '../components/MenuButton';
import { saveAsPdf } from '../components/print';
import { Badge } from '../components/status';
import { Tabs } from '../components/Tabs';
import { announceSaved, ask, useShell } from '../shell/store';
import { CompareTab } from './CompareTab';
import { ConformanceTab, SEVERITY_TONES } from './ConformanceTab';
import { MemoryTab } from './MemoryTab';
import { PrintedReport } from './PrintedReport';
import { show, useInspect, type Subject, type Tab } from './store';
import { SummaryTab } from './SummaryTab';
import { TraceTab } from './TraceTab';

export function CardTabs({ subject }: { subject: Extract<Subject, { kind: 'cards' }> }): ReactNode {
  const { tab, view, focus } = useInspect();
  const {
    schemes,
    preferences: { masked },
  } = useShell((state) => state.app);
  const { cards, chosen, skipped, source, tap } = subject;
  const image = cards[chosen]!;
  const report = useMemo(
    () => reportOn(image, { today: localDate(new Date()), schemes, masked }),
    [image, schemes, masked],
  );
  const card = useMemo(() => explainCard(image, schemes), [image, schemes]);
  const [worst] = report.findings;

  const extra = (
    <div className="row">
      {cards.length > 1 && (
        <SelectField
          label="Card in the file"
          inline
          value={String(chosen)}
          options={cards.map(({ uid }, n) => [String(n), `${n + 1} of ${cards.length}: ${uid}`])}
          onChange={(n) => show({ ...subject, chosen: Number(n) })}
        />
      )}
      <MenuButton
        label="Save"
        items={[
          [
            'Report as PDF',
            () => saveAsPdf(`report-${image.uid}`, <PrintedReport report={report} source={source} />),
          ],
          ['Report as JSON', () => announceSaved(ask('inspect.saveReport', { image, masked }))],
          [
            masked ? 'Card image (not masked)' : 'Card image',
            () => announceSaved(ask('inspect.saveImage', image)),
          ],
        ]}
      />
    </div>
  );
  const conformance = (
    <>Conformance {worst && <Badge tone={SEVERITY_TONES[worst.severity]}>{report.findings.length}</Badge>}</>
  );
  return (
    <Tabs<Tab>
      label="Views"
      selected={tab}
      onSelect={(id) => useInspect.setState({ tab: id })}
      extra={extra}
      tabs={[
        {
          id: 'summary',
          name: 'Summary',
          content: <SummaryTab report={report} tap={tap} skipped={skipped} />,
        },
        {
          id: 'bytes',
          name: 'Bytes',
          content: <ByteView key={view} card={card} focus={focus} masked={masked} />,
        },
        { id: 'conformance', name: conformance, content: <ConformanceTab report={report} /> },
        { id: 'memory', name: 'Memory', content: <MemoryTab image={image} /> },
        { id: 'compare', name: 'Compare', content: <CompareTab image={image} /> },
        { id: 'trace', name: 'Trace', content: <TraceTab /> },
      ]}
    />
  );
}
