import type { ReactNode } from 'react';
import { dateInWords, localDate } from '../../shared/dates';
import type { Report } from '../../shared/inspect/report';
import { Checks, Findings, heldAgainst, tally } from './ConformanceTab';
import { CardFacts, Verdict } from './SummaryTab';

export function PrintedReport({ report, source }: { report: Report; source: string }): ReactNode {
  return (
    <article className="stack">
      <div>
        <h1>Card conformance report</h1>
        <p className="muted">
          Against {heldAgainst(report)}. From {source}, on {dateInWords(localDate(new Date()))}.
        </p>
      </div>
      <Verdict report={report} />
      <CardFacts report={report} />
      <h2>{tally(report)}</h2>
      <Findings findings={report.findings} />
      <h2>Every rule</h2>
      <Checks checks={report.checks} />
    </article>
  );
}
