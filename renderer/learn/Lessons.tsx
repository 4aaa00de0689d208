import { useState, type ReactNode } from 'react';
import { dateInWords, localDate } from '../../shared/dates';
import type { Learning } from '../../shared/ipc/learn/types';
import { CLINIC, LESSONS, TRACKS, type Lesson, type Track } from '../../shared/learn/lessons';
import { useShell } from '../app/store';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { Panel } from '../components/layout';
import { Badge } from '../components/status';
import { Table } from '../components/Table';
import { useDesk } from '../issuing/state';
import { beginLesson, useLearn } from './store';

function completedOn(learning: Learning | undefined, { id }: Lesson): string | undefined {
  const on = learning?.completed.find(
    ({ learner, lesson }) => learner === learning.learner && lesson === id,
  )?.on;
  return on && dateInWords(on);
}

export function TrackPanel({ track: { name, lessons } }: { track: Track }): ReactNode {
  const learning = useLearn((state) => state.learning);
  const isLive = useShell(({ app }) => !app.practice);
  const hasTyping = useDesk(({ draft }) => Object.values(draft.values).some(Boolean));
  const [asked, setAsked] = useState<Lesson>();
  const done = lessons.filter((lesson) => completedOn(learning, lesson)).length;
  return (
    <Panel
      title={name}
      actions={
        <span className="muted">
          {done} of {lessons.length} done
        </span>
      }
    >
      <ol className="lessons plain-list">
        {lessons.map((lesson) => (
          <li key={lesson.id}>
            <div>
              <strong>{lesson.title}</strong>{' '}
              {completedOn(learning, lesson) && <Badge tone="good">Done</Badge>}
              <p className="muted">{lesson.about}</p>
            </div>
            <Button
              small
              aria-label={`Start: ${lesson.title}`}
              onClick={() => (isLive || hasTyping ? setAsked(lesson) : beginLesson(lesson))}
            >
              Start
            </Button>
          </li>
        ))}
      </ol>
      {asked && (
        <Dialog
          title="Start the lesson?"
          action="Start it"
          onAction={() => beginLesson(asked)}
          onClose={() => setAsked(undefined)}
        >
          {isLive && <p>Lessons take place in practice, away from live data, so you will be signed out.</p>}
          {hasTyping && <p>What is typed in the desk’s form will be cleared.</p>}
        </Dialog>
      )}
    </Panel>
  );
}

export function CompletionRecord({ learning }: { learning: Learning }): ReactNode {
  const done = LESSONS.filter((lesson) => completedOn(learning, lesson)).length;
  return (
    <article className="stack">
      <h1>Cardwright training record</h1>
      <p>
        <strong>{learning.learner || 'An unnamed learner'}</strong> has completed {done} of {LESSONS.length}{' '}
        lessons and cases, as at {dateInWords(localDate(new Date()))}.
      </p>
      <Table
        columns={['Track', 'Lesson', 'Completed']}
        rows={[...TRACKS, CLINIC].flatMap(({ name, lessons }) =>
          lessons.map((lesson) => [name, lesson.title, completedOn(learning, lesson) ?? 'Not yet']),
        )}
      />
    </article>
  );
}
