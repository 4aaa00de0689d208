import { existsSync } from 'node:fs';
import type { IsoDate } from '../../../shared/dates';
import { learningSchema, type Learning } from '../../../shared/ipc/learn/types';
import type { Question } from '../../../shared/learn/lessons';
import { fromStored, toStored, type StoredFormat } from '../../../shared/schemas';
import { readJson, writeWhole } from '../../storage/text-file';

const FORMAT: StoredFormat<Learning> = {
  id: 'cardwright-learning',
  version: 1,
  noun: 'record of lessons',
  body: learningSchema,
};

export function readLearning(path: string): Learning {
  return existsSync(path) ? fromStored(FORMAT, readJson(path), path) : learningSchema.parse({});
}

function save(path: string, learning: Learning): Learning {
  writeWhole(path, toStored(FORMAT, learning));
  return learning;
}

const isFirst = <T extends Learning['completed'][number]>(entry: T, at: number, all: T[]): boolean =>
  all.findIndex(({ learner, lesson }) => learner === entry.learner && lesson === entry.lesson) === at;

type WrongAnswer = Learning['wrongAnswers'][number];

/** An answer that is given again is counted, not listed again. */
function tallied(answers: WrongAnswer[]): WrongAnswer[] {
  const tally = new Map<string, WrongAnswer>();
  for (const given of answers) {
    const key = JSON.stringify([given.learner, given.lesson, given.question, given.answer]);
    tally.set(key, { ...given, times: given.times + (tally.get(key)?.times ?? 0) });
  }
  return [...tally.values()];
}

/** What was done before anyone gave a name belongs to the first who does. */
export function chooseLearner(path: string, learner: string): Learning {
  const { completed, wrongAnswers } = readLearning(path);
  const named = <T extends { learner: string }>(entry: T): T => ({
    ...entry,
    learner: entry.learner || learner,
  });
  return save(path, {
    learner,
    completed: completed.map(named).filter(isFirst),
    wrongAnswers: tallied(wrongAnswers.map(named)),
  });
}

/** Doing a lesson again keeps its first date. */
export function completeLesson(path: string, lesson: string, on: IsoDate): Learning {
  const learning = readLearning(path);
  const { learner } = learning;
  const completed = [...learning.completed, { learner, lesson, on }]
    .filter(isFirst)
    .map((entry) =>
      entry.learner === learner && entry.lesson === lesson ? { ...entry, isMarked: true } : entry,
    );
  return save(path, { ...learning, completed });
}

/** A wrong answer is kept at once, so that starting the lesson again does not hide it. */
export function noteAnswer(
  path: string,
  lesson: string,
  { ask, options }: Question,
  option: number,
  on: IsoDate,
): Learning {
  const learning = readLearning(path);
  const [given, right] = [options[option]!, options.find((candidate) => candidate.right)!];
  if (given === right) return learning;
  const wrong = {
    learner: learning.learner,
    lesson,
    on,
    question: ask,
    answer: given.text,
    rightAnswer: right.text,
    times: 1,
  };
  return save(path, { ...learning, wrongAnswers: tallied([...learning.wrongAnswers, wrong]) });
}
