import { Nfc } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { shortChipName, type ChipId } from '../../shared/card/chips';
import type { CardImage } from '../../shared/card/image';
import { blankImage } from '../../shared/citizen/budget';
import { bytesIn, memoryUse, type MemoryPart } from '../../shared/inspect/memory-parts';
import { outlookOn, savings, TABLE_2, type Outlook } from '../../shared/scheme/outlook';
import type { Scheme } from '../../shared/scheme/scheme';
import type { SpecimenKind } from '../../shared/scheme/specimen';
import { counted } from '../../shared/words';
import { ask, toast, useShell } from '../app/store';
import { Button } from '../components/Button';
import { SelectField } from '../components/fields';
import { Facts, Panel } from '../components/layout';
import { BlockMap, MemoryKey, StackedBar } from '../components/memory/charts';
import { explainPart } from '../components/memory/kinds';
import { MemoryTable } from '../components/memory/MemoryTable';
import { Badge } from '../components/status';
import { chipsToShow, VerdictBadge } from './Glance';
import { replaceDraft } from './store';

type KnownCard = CardImage & { chip: ChipId };
type Outlooks = Record<SpecimenKind, Outlook>;

const KINDS = [
  ['typical', 'A typical cardholder'],
  ['longest', 'The longest cardholder'],
] as const;
const MAX_SAVINGS = 4;

function outlooksOn(card: KnownCard, scheme: Scheme): Outlooks {
  return { typical: outlookOn(card, scheme, 'typical'), longest: outlookOn(card, scheme, 'longest') };
}

interface ColumnProps {
  title: string;
  tag?: string;
  outlooks: Outlooks;
  kind: SpecimenKind;
  extra: [string, ReactNode][];
  pointed?: MemoryPart;
  onPoint(part: MemoryPart | undefined): void;
}

function Column({ title, tag, outlooks, kind, extra, ...pointing }: ColumnProps): ReactNode {
  const { use, budget, moreServices } = outlooks[kind];
  return (
    <Panel title={title} actions={tag && <Badge>{tag}</Badge>}>
      <StackedBar use={use} {...pointing} />
      <div className="budget-facts">
        <Facts
          rows={[
            ['Typical', <VerdictBadge verdict={outlooks.typical.verdict} />],
            ['Longest', <VerdictBadge verdict={outlooks.longest.verdict} />],
            [
              'Best estimate',
              `${budget.bytes.toLocaleString('en-GB')} of ${budget.capacity.toLocaleString('en-GB')}`,
            ],
            ['Cautious', budget.cautiousBytes.toLocaleString('en-GB')],
            ['Room for', counted(moreServices, 'more service')],
            ...extra,
          ]}
        />
      </div>
      {budget.obstacle?.code === 'unsuitable-card' && (
        <p className="small field-error">{budget.obstacle.message}</p>
      )}
      <BlockMap use={use} columns={20} {...pointing} />
    </Panel>
  );
}

function table2Rows(chip: ChipId): [string, ReactNode][] {
  const guide = TABLE_2[chip];
  if (!guide) return [];
  return [
    ['Standard’s Table 2', `${guide.alone} services`],
    ['… with ITSO', guide.withItso ? `${guide.withItso} services` : 'Not given'],
  ];
}

function Savings({ scheme, editable }: { scheme: Scheme; editable: boolean }): ReactNode {
  const found = useMemo(() => savings(scheme).slice(0, MAX_SAVINGS), [scheme]);
  return (
    <Panel title="What would save the most">
      {!found.length && <p className="muted">Nothing here can be made smaller.</p>}
      {found.map(({ change, bytes, scheme: changed }) => (
        <div key={change} className="with-action">
          <p>
            <strong>{counted(bytes, 'byte')}.</strong> {change}.
          </p>
          <Button small disabled={!editable} onClick={() => replaceDraft(changed)}>
            Apply<span className="visually-hidden">: {change}</span>
          </Button>
        </div>
      ))}
    </Panel>
  );
}

export function BudgetTab({ scheme, editable }: { scheme: Scheme; editable: boolean }): ReactNode {
  const hasCard = useShell(({ station }) => 'uid' in station.card);
  const [kind, setKind] = useState<SpecimenKind>('typical');
  const [pointed, setPointed] = useState<MemoryPart>();
  const [measured, setMeasured] = useState<KnownCard>();
  const chips = useMemo(
    () => chipsToShow(scheme).map((chip) => ({ chip, outlooks: outlooksOn(blankImage(chip), scheme) })),
    [scheme],
  );
  const inHand = useMemo(() => measured && outlooksOn(measured, scheme), [measured, scheme]);
  const shared = { kind, pointed, onPoint: setPointed };
  const { parts } = (inHand ?? chips[0]!.outlooks)[kind].use;

  const measure = async (): Promise<void> => {
    const image = await ask('inspect.card');
    if (image?.chip === 'unknown') toast('bad', 'The size of this chip is not known.');
    else if (image) setMeasured(image as KnownCard);
  };
  const ofCard = (card: KnownCard): [string, ReactNode][] => [
    ['Free now', card.freeMemory?.toLocaleString('en-GB') ?? 'A D40 cannot say'],
    [
      'Lost to deletions',
      card.freeMemory === undefined
        ? undefined
        : bytesIn(memoryUse(card).parts.filter((part) => part.kind === 'lost')).toLocaleString('en-GB'),
    ],
  ];
  return (
    <div className="stack">
      <div className="row spread">
        <div className="row">
          <SelectField label="Show" inline value={kind} options={KINDS} onChange={setKind} />
          <Button small icon={Nfc} disabled={!hasCard} onClick={measure}>
            Measure the card on the reader
          </Button>
        </div>
        <MemoryKey parts={[...parts, ...chips.at(-1)!.outlooks[kind].use.parts]} />
      </div>
      <div className="budget-chips">
        {measured && inHand && (
          <Column
            title="This card"
            tag={shortChipName(measured.chip)}
            outlooks={inHand}
            extra={ofCard(measured)}
            {...shared}
          />
        )}
        {chips.map(({ chip, outlooks }) => (
          <Column
            key={chip}
            title={shortChipName(chip)}
            tag={scheme.chips.includes(chip) ? 'In use' : undefined}
            outlooks={outlooks}
            extra={table2Rows(chip)}
            {...shared}
          />
        ))}
      </div>
      <p className="budget-pointed" aria-live="polite">
        {pointed
          ? explainPart(pointed)
          : 'Estimates, in bytes, for a card with every service. Verdicts go by the cautious one. Point at a part to see its sum.'}
      </p>
      <div className="memory-split">
        <Savings scheme={scheme} editable={editable} />
        <Panel>
          <MemoryTable parts={parts.filter((part) => inHand || part.kind !== 'free')} onPoint={setPointed} />
        </Panel>
      </div>
    </div>
  );
}
