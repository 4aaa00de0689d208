import { useState, type ReactNode } from 'react';
import { describeClash, type Clash, type OtherData } from '../../shared/citizen/others';
import { Choice } from '../components/fields';
import { Notice } from '../components/status';
import { Table } from '../components/Table';

/** By a clash's key: whose value is to be on the card. */
type Decisions = Record<string, 'ours' | 'theirs' | undefined>;

interface Deciding {
  decisions: Decisions;
  onDecide(key: string, decision: Decisions[string]): void;
}

/** An answer holds only for what the clerk was shown, so another balance or value on the card is asked about afresh. */
export function useDecisions(clashes: Clash[], others: OtherData[]): Deciding {
  const [answers, setAnswers] = useState<Record<string, { about: string; decision: Decisions[string] }>>({});
  const aboutOf = (key: string): string =>
    JSON.stringify(
      clashes.find((clash) => clash.key === key) ?? others.find(({ field }) => field === key) ?? null,
    );
  return {
    decisions: Object.fromEntries(
      Object.entries(answers).map(([key, { about, decision }]) => [
        key,
        about === aboutOf(key) ? decision : undefined,
      ]),
    ),
    onDecide: (key, decision) => setAnswers({ ...answers, [key]: { about: aboutOf(key), decision } }),
  };
}

const shown = (value: string | undefined): string => (value === undefined ? 'nothing' : `“${value}”`);

export function ClashQuestion({ clash, decisions, onDecide }: Deciding & { clash: Clash }): ReactNode {
  const { key, what } = clash;
  if (clash.kind === 'item')
    return (
      <Notice tone="warn">
        <fieldset className="field">
          <legend>Someone else has also changed {what}. Which is right?</legend>
          <Choice
            group={key}
            label={`Keep ${shown(clash.onCard)}, which is on the card`}
            checked={decisions[key] === 'theirs'}
            onChange={() => onDecide(key, 'theirs')}
          />
          <Choice
            group={key}
            label={`Use ${shown(clash.wanted)}, which you entered`}
            checked={decisions[key] === 'ours'}
            onChange={() => onDecide(key, 'ours')}
          />
        </fieldset>
      </Notice>
    );
  const isRemoval = clash.kind === 'service';
  return (
    <Notice
      tone="warn"
      title={isRemoval ? `Removing ${what} destroys what others have written in it` : describeClash(clash)}
    >
      {isRemoval && (
        <ul>
          {clash.holds.map((held) => (
            <li key={held}>{held}</li>
          ))}
        </ul>
      )}
      <Choice
        label={isRemoval ? `Remove ${what} and all of this` : `Write ${what} again`}
        hint={isRemoval ? 'It cannot be brought back. To keep it, go back and tick the service.' : undefined}
        checked={decisions[key] === 'ours'}
        onChange={(on) => onDecide(key, on ? 'ours' : undefined)}
      />
    </Notice>
  );
}

export function OthersTable({
  others,
  decisions,
  onDecide,
}: Partial<Deciding> & { others: OtherData[] }): ReactNode {
  const rows = others.map(({ service, what, field }) => [
    service,
    <>
      {what}
      {field && onDecide && (
        <Choice
          label="Put back what we wrote"
          checked={decisions?.[field] === 'ours'}
          onChange={(on) => onDecide(field, on ? 'ours' : undefined)}
        />
      )}
    </>,
  ]);
  return <Table columns={['Service', 'What is on the card']} rows={rows} />;
}
