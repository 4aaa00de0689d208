import { useMemo, type ReactNode } from 'react';
import { localDate } from '../../shared/dates';
import { explainAny, reportOnAny } from '../../shared/inspect/any-card';
import { announceSaved, ask, useShell } from '../app/store';
import { SectorMap } from '../classic/SectorMap';
import { ByteView } from '../components/bytes/ByteView';
import { SelectField } from '../components/fields';
import { MenuButton } from '../components/MenuButton';
import { Badge } from '../components/status';
import { Tabs } from '../components/Tabs';
import { saveAsPdf } from '../printing/print';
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
  const verification = useMemo(
    () =>
      subject.verification && {
        verdict: subject.verification.verdict,
        isSuspended: subject.verification.isSuspended,
        isHalfChanged: subject.verification.isHalfChanged,
        advice: subject.verification.advice,
      },
    [subject.verification],
  );
  const report = useMemo(
    () => reportOnAny(image, { today: localDate(new Date()), schemes, masked, verification }),
    [image, schemes, masked, verification],
  );
  const card = useMemo(() => explainAny(image, schemes), [image, schemes]);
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
            () =>
              saveAsPdf(
                `report-${image.uid || 'preview'}`,
                <PrintedReport report={report} source={source} />,
              ),
          ],
          ['Report as JSON', () => announceSaved(ask('inspect.saveReport', { image, masked, verification }))],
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
  const tabs: { id: Tab; name: ReactNode; content: ReactNode }[] = [
    {
      id: 'summary',
      name: 'Summary',
      content: <SummaryTab image={image} report={report} tap={tap} skipped={skipped} />,
    },
    ...('sectors' in report
      ? [{ id: 'sectors' as const, name: 'Sectors', content: <SectorMap report={report} /> }]
      : []),
    {
      id: 'bytes',
      name: 'Bytes',
      content: (
        <ByteView
          key={view}
          card={card}
          focus={focus}
          masked={masked}
          onSelect={(selected) => useInspect.setState({ selected })}
        />
      ),
    },
    { id: 'conformance', name: conformance, content: <ConformanceTab report={report} /> },
    ...(image.family === 'desfire'
      ? [
          { id: 'memory' as const, name: 'Memory', content: <MemoryTab image={image} /> },
          { id: 'compare' as const, name: 'Compare', content: <CompareTab image={image} /> },
        ]
      : []),
    { id: 'trace', name: 'Trace', content: <TraceTab /> },
  ];
  return (
    <Tabs<Tab>
      label="Views"
      selected={tabs.some(({ id }) => id === tab) ? tab : 'summary'}
      onSelect={(id) => useInspect.setState({ tab: id })}
      extra={extra}
      tabs={tabs}
    />
  );
}
