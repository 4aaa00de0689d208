import { GraduationCap, RotateCcw, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Question } from '../../shared/learn/lessons';
import { goTo } from '../app/store';
import { Button, IconButton } from '../components/Button';
import { Explained } from '../components/Explained';
import { ToneIcon } from '../components/status';
import { beginLesson, leaveLesson, nextStep, noteAnswer, useLearn } from './store';

function Quiz({ question: { ask, options } }: { question: Question }): ReactNode {
  const [chosen, setChosen] = useState<Question['options'][number]>();
  return (
    <>
      <p>
        <Explained>{ask}</Explained>
      </p>
      <div className="row">
        {chosen?.right ? (
          <Button small kind="primary" autoFocus onClick={nextStep}>
            Resume
          </Button>
        ) : (
          options.map((option, n) => (
            <Button
              key={option.text}
              small
              onClick={() => option !== chosen && (setChosen(option), noteAnswer(n))}
            >
              {option.text}
            </Button>
          ))
        )}
        {chosen && (
          <p className="coach-verdict">
            <ToneIcon tone={chosen.right ? 'good' : 'warn'} />{' '}
            <strong>{chosen.right ? `${chosen.text}: right.` : 'Not quite.'}</strong>{' '}
            <Explained>{chosen.why}</Explained>
          </p>
        )}
      </div>
    </>
  );
}

/** Stays under whichever screen the lesson leads to. */
export function Coach(): ReactNode {
  const current = useLearn((state) => state.current);
  if (!current) return null;
  const { lesson, step: at } = current;
  const step = lesson.steps[at];
  return (
    <section className="coach" aria-label="Lesson">
      <GraduationCap aria-hidden />
      <div className="stack tight" aria-live="polite">
        <p className="small muted">
          {lesson.title}
          {step && ` · step ${at + 1} of ${lesson.steps.length}`}
        </p>
        {!step ? (
          <div className="row">
            <strong>Lesson complete</strong>
            <Button small kind="primary" onClick={() => (leaveLesson(), goTo('learn'))}>
              Back to the lessons
            </Button>
          </div>
        ) : 'ask' in step ? (
          <Quiz key={at} question={step} />
        ) : (
          <p>
            <Explained>{step.say}</Explained>
          </p>
        )}
      </div>
      <IconButton icon={RotateCcw} label="Start the lesson again" onClick={() => beginLesson(lesson)} />
      <IconButton icon={X} label="Leave the lesson" onClick={leaveLesson} />
    </section>
  );
}
