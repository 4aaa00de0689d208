import { useState, type ReactNode } from 'react';
import type { Lesson, Track } from '../../shared/learn/lessons';
import { useShell } from '../app/store';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { Panel } from '../components/layout';
import { Badge } from '../components/status';
import { useDesk } from '../issuing/state';
import { beginLesson, useLearn } from './store';
import { progressIn } from './TrainingRecord';

export function TrackPanel({ track: { name, lessons } }: { track: Track }): ReactNode {
  const learning = useLearn((state) => state.learning);
  const isLive = useShell(({ app }) => !app.practice);
  const hasTyping = useDesk(({ draft }) => Object.values(draft.values).some(Boolean));
  const [asked, setAsked] = useState<Lesson>();
  const done = lessons.filter((lesson) => progressIn(learning, lesson).completion).length;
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
              {progressIn(learning, lesson).completion && <Badge tone="good">Done</Badge>}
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
