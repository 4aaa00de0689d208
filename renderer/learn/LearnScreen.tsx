import './learn.css';
import { UserRound } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { CLINIC, TRACKS } from '../../shared/learn/lessons';
import { ask, useAnswer } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { TextField } from '../components/fields';
import { FormDialog, useForm } from '../components/form';
import { Page, Panel } from '../components/layout';
import { MenuButton } from '../components/MenuButton';
import { Tabs } from '../components/Tabs';
import { printOut, saveAsPdf } from '../printing/print';
import { Calculators } from './Calculators';
import { ExploreCard } from './ExploreCard';
import { Glossary } from './Glossary';
import { TrackPanel } from './Lessons';
import { StepThrough } from './StepThrough';
import { keepLearning, useLearn, type Tab } from './store';
import { TrainingRecord } from './TrainingRecord';

function LearnerDialog({ onClose }: { onClose(): void }): ReactNode {
  const form = useForm({ name: '' });
  return (
    <FormDialog
      title="Who is learning?"
      action="Use this name"
      form={form}
      incomplete={!form.values.name.trim()}
      send={({ name }) => call('learn.chooseLearner', name)}
      onDone={(learning) => useLearn.setState({ learning })}
      onClose={onClose}
    >
      <TextField
        label="Your name"
        hint="Each name has its own progress on this computer."
        maxLength={80}
        {...form.bind('name')}
      />
    </FormDialog>
  );
}

/** Main issues a whole card for this, so it is asked for only by the tabs that show it. */
function Walkthrough({ view }: { view: 'card' | 'issue' }): ReactNode {
  const [moments] = useAnswer('learn.walkthrough');
  if (!moments) return null;
  return view === 'card' ? <ExploreCard image={moments.at(-1)!.image} /> : <StepThrough moments={moments} />;
}

export function LearnScreen(): ReactNode {
  const { tab, learning } = useLearn();
  const [naming, setNaming] = useState(false);
  useEffect(() => void keepLearning(ask('learn.progress')), []);
  const record = learning && (
    <article className="stack">
      <h1>Cardwright training record</h1>
      <TrainingRecord learning={learning} />
    </article>
  );
  const actions = learning && (
    <>
      <Button icon={UserRound} onClick={() => setNaming(true)}>
        {learning.learner || 'Give your name'}
      </Button>
      <MenuButton
        label="Training record"
        large
        items={[
          ['Print', () => printOut(record, 'a4')],
          ['Save as PDF', () => saveAsPdf('training-record', record)],
        ]}
      />
    </>
  );
  return (
    <Page
      title="Learn"
      lead="In the real screens, on practice cards. You need no reader, and live data is never touched."
      actions={actions}
    >
      <Tabs<Tab>
        label="Ways to learn"
        selected={tab}
        onSelect={(id) => useLearn.setState({ tab: id })}
        tabs={[
          {
            id: 'lessons',
            name: 'Lessons',
            content: (
              <div className="halves">
                {TRACKS.map((track) => (
                  <TrackPanel key={track.name} track={track} />
                ))}
              </div>
            ),
          },
          {
            id: 'card',
            name: 'Explore a card',
            content: <Walkthrough view="card" />,
          },
          {
            id: 'issue',
            name: 'Step through an issue',
            content: <Walkthrough view="issue" />,
          },
          { id: 'clinic', name: 'Fault clinic', content: <TrackPanel track={CLINIC} /> },
          { id: 'calculators', name: 'Calculators', content: <Calculators /> },
          { id: 'glossary', name: 'Glossary', content: <Glossary /> },
          {
            id: 'record',
            name: 'Your record',
            content: learning && (
              <Panel>
                <TrainingRecord learning={learning} />
              </Panel>
            ),
          },
        ]}
      />
      {naming && <LearnerDialog onClose={() => setNaming(false)} />}
    </Page>
  );
}
