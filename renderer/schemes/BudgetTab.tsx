import './budget.css';
import { Nfc } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { shortChipName, type ChipId } from '../../shared/card/chips';
import type { CardImage } from '../../shared/card/image';
import { blankImage } from '../../shared/citizen/budget';
import { isCitizenAid, ITSO_AID } from '../../shared/citizen/profile';
import { bytesIn, segmentsOf, type Segment } from '../../shared/inspect/memory-parts';
import {
  chipsToShow,
  chipToBuy,
  outlookOn,
  shortChips,
  TABLE_2,
  type Outlook,
} from '../../shared/scheme/outlook';
import type { Scheme } from '../../shared/scheme/scheme';
import type { SpecimenKind } from '../../shared/scheme/specimen';
import { counted, listed } from '../../shared/words';
import { ask, toast, useShell } from '../app/store';
import { Button } from '../components/Button';
import { SelectField } from '../components/fields';
import { Panel } from '../components/layout';
import { figure, FillBar } from '../components/memory/SegmentBar';
import { SegmentKey, SegmentSums } from '../components/memory/SegmentKey';
import { ToneIcon } from '../components/status';
import { ChipRow, scaleFor, VerdictBadge } from './ChipRow';
import { ANSWER_ID, Savings, SAVINGS_ID } from './Savings';

type KnownCard = CardImage & { chip: ChipId };
type Row = { chip: ChipId } & Record<SpecimenKind, Outlook>;

const KINDS = [
  ['typical', 'A typical cardholder'],
  ['longest', 'The longest cardholder'],
] as const;

function rowOn(card: KnownCard, scheme: Scheme): Row {
  return {
    chip: card.chip,
    typical: outlookOn(card, scheme, 'typical'),
    longest: outlookOn(card, scheme, 'longest'),
  };
}

function segmentsIn({ use }: Outlook, { services }: Scheme, hasItso = false): Segment[] {
  const names = Object.fromEntries(services.map(({ aid, name }) => [aid, name]));
  return segmentsOf(use, hasItso ? names : { ...names, [ITSO_AID]: 'Room for ITSO' });
}

function Answer({
  scheme,
  kind,
  best,
  needed,
}: {
  scheme: Scheme;
  kind: SpecimenKind;
  best?: Row;
  needed: number;
}): ReactNode {
  const short = shortChips(scheme, kind).map(({ chip }) => shortChipName(chip));
  const more = best?.[kind].moreServices;
  return (
    <div role="status">
      <h2 id={ANSWER_ID} tabIndex={-1} className="memory-answer">
        {best ? `Buy ${shortChipName(best.chip)} or larger` : 'No chip is large enough'}
      </h2>
      <p>
        A card with every service needs up to <strong>{counted(needed, 'byte')}</strong>
        {more ? `, which leaves room for ${counted(more, 'more service')}.` : '.'}
        {kind === 'typical' &&
          best?.longest.verdict === 'does not fit' &&
          ' The longest cardholder would not fit it.'}
      </p>
      {short.length > 0 && (
        <p className="budget-short">
          <ToneIcon tone="bad" /> You use {listed(short)}, which {short.length > 1 ? 'are' : 'is'} too small.{' '}
          <Button kind="link" onClick={() => document.getElementById(SAVINGS_ID)?.focus()}>
            See ways to make it fit
          </Button>
        </p>
      )}
    </div>
  );
}

function Comparison({ rows }: { rows: Row[] }): ReactNode {
  const services = (count?: number): string => (count ? counted(count, 'service') : 'Not given');
  return (
    <Panel title="The chips compared">
      <table className="chip-comparison">
        <thead>
          <tr>
            {['Chip', 'Typical', 'Longest', 'Room for', 'Standard’s Table 2', '… with ITSO'].map((name) => (
              <th key={name} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ chip, typical, longest }) => (
            <tr key={chip}>
              <th scope="row">{shortChipName(chip)}</th>
              <td>
                <VerdictBadge verdict={typical.verdict} />
              </td>
              <td>
                <VerdictBadge verdict={longest.verdict} />
              </td>
              <td>{typical.moreServices ? counted(typical.moreServices, 'more service') : 'No more'}</td>
              <td>{services(TABLE_2[chip]?.alone)}</td>
              <td>{services(TABLE_2[chip]?.withItso)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p className="small muted">
        Every figure includes a safety margin, and is the one that the desk goes by. The longest cardholder
        has every item at its maximum length.
      </p>
    </Panel>
  );
}

export function BudgetTab({ scheme, editable }: { scheme: Scheme; editable: boolean }): ReactNode {
  const hasCard = useShell(({ station }) => 'uid' in station.card);
  const [kind, setKind] = useState<SpecimenKind>('typical');
  const [chosen, onChoose] = useState<string>();
  const [measured, setMeasured] = useState<KnownCard>();
  const [isMeasuring, setIsMeasuring] = useState(false);
  const toBuy = useMemo(() => chipToBuy(scheme, kind), [scheme, kind]);
  const rows = useMemo(
    () => chipsToShow(scheme, ...(toBuy ? [toBuy] : [])).map((chip) => rowOn(blankImage(chip), scheme)),
    [scheme, toBuy],
  );
  const inHand = useMemo(() => measured && outlookOn(measured, scheme, kind), [measured, scheme, kind]);
  const onBlank = segmentsIn(rows[0]![kind], scheme);
  const onCard =
    inHand &&
    segmentsIn(
      inHand,
      scheme,
      measured?.applications.some(({ aid }) => aid === ITSO_AID),
    );
  const segments = onCard ?? onBlank;
  const order = segments.map(({ key }) => key);
  const choosing = { order, chosen: order.find((key) => key === chosen), onChoose };
  const scale = scaleFor([...rows.map((row) => row[kind]), ...(inHand ? [inHand] : [])]);

  const measure = async (): Promise<void> => {
    setMeasured(undefined);
    setIsMeasuring(true);
    const image = await ask('inspect.card');
    setIsMeasuring(false);
    if (image?.chip === 'unknown') toast('bad', 'The size of this chip is not known.');
    else if (image) {
      setMeasured(image as KnownCard);
      document.getElementById(ANSWER_ID)?.scrollIntoView({ block: 'center' });
    }
  };
  return (
    <div className="memory-split">
      <div className="stack">
        <Panel>
          <Answer
            scheme={scheme}
            kind={kind}
            best={rows.find(({ chip }) => chip === toBuy)}
            needed={bytesIn(onBlank)}
          />
          <FillBar pieces={onBlank} choosing={choosing} />
          <div className="chip-rows">
            {measured && inHand && (
              <ChipRow
                name="This card"
                note={shortChipName(measured.chip)}
                outlook={inHand}
                {...{ segments, scale, choosing }}
              />
            )}
            {rows.map((row) => (
              <ChipRow
                key={row.chip}
                name={shortChipName(row.chip)}
                note={[row.chip === toBuy && 'Best buy', scheme.chips.includes(row.chip) && 'In use']
                  .filter(Boolean)
                  .join(' · ')}
                isBest={row.chip === toBuy}
                outlook={row[kind]}
                segments={onBlank}
                {...{ scale, choosing }}
              />
            ))}
          </div>
        </Panel>
        <SegmentSums segments={segments} choosing={choosing} />
        <Savings scheme={scheme} kind={kind} editable={editable} />
        <Comparison rows={rows} />
      </div>
      <div className="stack">
        <SegmentKey
          segments={segments}
          choosing={choosing}
          totals={[[measured ? 'Needed on this card' : 'Needs up to', bytesIn(segments)]]}
        />
        <div className="stack tight">
          <SelectField label="Count for" value={kind} options={KINDS} onChange={setKind} />
          <Button small icon={Nfc} disabled={!hasCard || isMeasuring} onClick={measure}>
            {isMeasuring ? 'Measuring…' : 'Measure the card on the reader'}
          </Button>
          {measured && (
            <p className="small muted" role="status">
              {measured.freeMemory === undefined
                ? 'A D40 cannot say how much it has free.'
                : `The card had ${figure(measured.freeMemory)} bytes free, by its own count.`}{' '}
              {measured.applications.some(({ aid }) => isCitizenAid(aid)) &&
                'It has been issued, so this is the cost of rewriting it to this draft: files that the draft replaces count as lost. '}
              <Button kind="link" onClick={() => setMeasured(undefined)}>
                Clear
              </Button>
            </p>
          )}
        </div>
      </div>
    </div>
  );
}
