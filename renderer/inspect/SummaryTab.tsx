import { Lock } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { fromHex, hexNumber } from '../../shared/bytes';
import type { AnyImage } from '../../shared/card/any-image';
import type { Originality } from '../../shared/card/originality';
import { isClassicChip } from '../../shared/classic/geometry';
import { dateInWords } from '../../shared/dates';
import type { Report, ReportedService } from '../../shared/inspect/report';
import type { Summary } from '../../shared/inspect/summary';
import { uidForms } from '../../shared/tools/uid';
import { capitalised, counted, inGroupsOfFour, listed } from '../../shared/words';
import { mayAct, useShell } from '../app/store';
import { VerificationNotice } from '../checking/verdicts';
import { MoveToDesfire } from '../classic/MoveToDesfire';
import { Button } from '../components/Button';
import { Explained } from '../components/Explained';
import { Columns, Facts, Panel } from '../components/layout';
import { Badge, Notice, type Tone } from '../components/status';
import { RekeyOffer } from '../keys/RekeyOffer';
import { PinDialog } from './dialogs';
import { RepairOffer } from './Repair';
import { useInspect } from './store';

const TONES: Record<Summary['verdict'], Tone> = {
  sound: 'info',
  'sound so far': 'info',
  unusable: 'warn',
  expired: 'warn',
  faulty: 'bad',
  blank: 'info',
  'not a citizen card': 'info',
  unknown: 'warn',
  classic: 'info',
};

/** Whether the card is ours comes first. How its data is laid out is a second question. */
export function Verdict({
  report: { summary, verification, citizen },
  children,
}: {
  report: Report;
  children?: ReactNode;
}): ReactNode {
  const { verdict, headline, advice } = summary;
  const isJudged = verification && (citizen || verification.verdict !== 'foreign');
  const isSaidAlready = isJudged && verdict === 'expired' && verification.verdict === 'expired';
  return (
    <>
      {isJudged && <VerificationNotice {...verification} />}
      {!isSaidAlready && (
        <div className={isJudged ? undefined : 'verdict'}>
          <Notice tone={TONES[verdict]} title={headline}>
            <p>
              <Explained>{advice}</Explained>
            </p>
            {children}
          </Notice>
        </div>
      )}
    </>
  );
}

const SIGNATURES: Record<Originality, string | undefined> = {
  good: 'NXP has signed this UID',
  bad: 'Not NXP’s: the chip may be a counterfeit',
  none: undefined,
};

export function CardFacts({
  report: { summary, citizen, itso, chip, product, originality, uid, freeMemory, applications },
}: {
  report: Report;
}): ReactNode {
  const expiry = citizen?.expiry && (
    <>
      {dateInWords(citizen.expiry)}{' '}
      <Badge tone={summary.expired ? 'bad' : 'good'}>{summary.expired ? 'Expired' : 'In date'}</Badge>
    </>
  );
  return (
    <Facts
      rows={[
        ['Cardholder', summary.holderName ?? (citizen && 'Not read')],
        ['Card number', citizen && (citizen.cardNumber ? inGroupsOfFour(citizen.cardNumber) : 'Not read')],
        ['Expiry', citizen && (expiry ?? (isClassicChip(chip) ? 'Not found' : 'Not read'))],
        ['Services', citizen && (listed(summary.services) || 'None')],
        [
          'Applications',
          citizen || isClassicChip(chip) ? undefined : listed(applications.map(({ aid }) => aid)) || 'None',
        ],
        [
          'ITSO travel pass',
          itso &&
            (itso.expiry
              ? `${itso.cardNumber}, valid until ${dateInWords(itso.expiry)}`
              : 'Present, but not read'),
        ],
        ['Chip', <Explained key="chip">{`${capitalised(product)}${uid && `, UID ${uid}`}`}</Explained>],
        ['Originality signature', SIGNATURES[originality]],
        [
          'Free memory',
          isClassicChip(chip)
            ? undefined
            : freeMemory === undefined
              ? 'Not recorded'
              : counted(freeMemory, 'byte'),
        ],
      ]}
    />
  );
}

type Row = [name: string, value: ReactNode];

function itemText({ value, format, locked }: ReportedService['items'][number]): ReactNode {
  if (value !== undefined) return format === 'date' ? dateInWords(value) : value;
  return <Badge>{locked ? 'Locked' : 'Not read'}</Badge>;
}

export function SummaryTab({
  image,
  report,
  tap,
  skipped,
}: {
  image: AnyImage;
  report: Report;
  tap?: number;
  skipped: string[];
}): ReactNode {
  const stillOnReader = useShell(({ station }) => station.tap === tap && station.card.kind !== 'none');
  const [askingPin, setAskingPin] = useState(false);
  const { summary, citizen, findings, verification } = report;
  const hasFaults =
    verification?.verdict === 'altered' || findings.some(({ severity }) => severity !== 'note');
  const services = citizen?.services ?? [];
  const locked = services.flatMap(({ items }) => items).filter((item) => item.locked).length;

  const main = (
    <>
      <Verdict report={report}>
        {summary.verdict === 'faulty' && (
          <Button small onClick={() => useInspect.setState({ tab: 'conformance' })}>
            See {counted(findings.length, 'finding')}
          </Button>
        )}
        {image.family === 'classic' && (citizen || summary.holderName) && <MoveToDesfire image={image} />}
      </Verdict>
      {stillOnReader && <RekeyOffer />}
      {skipped.length > 0 && (
        <Notice
          tone="info"
          title={`This file also holds ${counted(skipped.length, 'card')} that cannot be shown: ${listed([...new Set(skipped)].slice(0, 20))}.`}
        />
      )}
      {stillOnReader && mayAct('clerk') && (locked > 0 || verification) && (
        <div className="row actions-on-card">
          {verification && verification.verdict !== 'expired' && <RepairOffer hasFaults={hasFaults} />}
          {locked > 0 && (
            <Button icon={Lock} onClick={() => setAskingPin(true)}>
              Open {counted(locked, 'locked item')} with the PIN
            </Button>
          )}
        </div>
      )}
      <Panel>
        <CardFacts report={report} />
        {image.uid.length >= 8 && (
          <details>
            <summary>The UID as door and library systems show it</summary>
            <Facts rows={uidForms(fromHex(image.uid))} />
          </details>
        )}
      </Panel>
      {askingPin && <PinDialog onClose={() => setAskingPin(false)} />}
    </>
  );
  if (!services.length) return <div className="stack">{main}</div>;
  const side = services.map(({ label, items, files = [] }, n) => (
    <div key={n} className="panel summary-service">
      <h2>{label === 'CCDA' ? 'Cardholder details' : label}</h2>
      {items.length + files.length ? (
        <Facts
          rows={[
            ...items.map((item): Row => [item.name ?? `Tag ${item.tag}`, itemText(item)]),
            ...files.map(({ id, kind, locked, balance }): Row => [
              `File ${hexNumber(id)}`,
              <>
                {balance && `Balance ${balance}. `}
                {capitalised(kind)} {locked && <Badge>Locked</Badge>}
              </>,
            ]),
          ]}
        />
      ) : (
        <p className="muted">No items were read.</p>
      )}
    </div>
  ));
  return <Columns side={side}>{main}</Columns>;
}
