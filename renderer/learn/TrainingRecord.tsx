import type { ReactNode } from 'react';
import { dateInWords, localDate } from '../../shared/dates';
import type { Learning } from '../../shared/ipc/learn/types';
import { CLINIC, LESSONS, TRACKS, type Lesson } from '../../shared/learn/lessons';
import { counted } from '../../shared/words';
import { Table } from '../components/Table';

/** The present learner's, in one lesson. */
export function progressIn(
  learning: Learning | undefined,
  { id }: Lesson,
): { completion?: Learning['completed'][number]; wrong: Learning['wrongAnswers']; times: number } {
  const isTheirs = ({ learner, lesson }: { learner: string; lesson: string }): boolean =>
    learner === learning!.learner && lesson === id;
  const wrong = learning?.wrongAnswers.filter(isTheirs) ?? [];
  return {
    completion: learning?.completed.find(isTheirs),
    wrong,
    times: wrong.reduce((sum, { times }) => sum + times, 0),
  };
}

function wrongInWords(learning: Learning, lesson: Lesson): string {
  const { completion, times } = progressIn(learning, lesson);
  if (times) return String(times);
  if (!lesson.steps.some((step) => 'ask' in step)) return 'No questions';
  if (!completion) return '';
  return completion.isMarked ? 'None' : 'Not recorded';
}

export function TrainingRecord({ learning }: { learning: Learning }): ReactNode {
  const all = LESSONS.map((lesson) => ({ lesson, ...progressIn(learning, lesson) }));
  const wrongInAll = all.reduce((sum, { times }) => sum + times, 0);
  return (
    <>
      <p>
        <strong>{learning.learner || 'An unnamed learner'}</strong> has completed{' '}
        {all.filter(({ completion }) => completion).length} of {LESSONS.length} lessons and cases
        {wrongInAll > 0 && `, and given ${counted(wrongInAll, 'wrong answer')}`}, as at{' '}
        {dateInWords(localDate(new Date()))}.
      </p>
      <Table
        columns={['Track', 'Lesson', 'Completed', 'Wrong answers']}
        rows={[...TRACKS, CLINIC].flatMap(({ name, lessons }) =>
          lessons.map((lesson) => {
            const { completion } = progressIn(learning, lesson);
            return [
              name,
              lesson.title,
              completion ? dateInWords(completion.on) : 'Not yet',
              wrongInWords(learning, lesson),
            ];
          }),
        )}
      />
      {wrongInAll > 0 && (
        <>
          <h2>Wrong answers</h2>
          <Table
            columns={['Lesson', 'Question', 'Answer given', 'Right answer', 'Last given']}
            rows={all.flatMap(({ lesson, wrong }) =>
              wrong.map(({ question, answer, rightAnswer, times, on }) => [
                lesson.title,
                question,
                times > 1 ? `${answer} (${times} times)` : answer,
                rightAnswer,
                dateInWords(on),
              ]),
            )}
          />
        </>
      )}
    </>
  );
}
