import { existsSync } from 'node:fs';
import type { IsoDate } from '../../../shared/dates';
import { learningSchema, type Learning } from '../../../shared/ipc/learn/types';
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

/** What was done before anyone gave a name belongs to the first who does. */
export function chooseLearner(path: string, learner: string): Learning {
  const completed = readLearning(path).completed.map((entry) => ({
    ...entry,
    learner: entry.learner || learner,
  }));
  return save(path, { learner, completed: completed.filter(isFirst) });
}

export function completeLesson(path: string, lesson: string, on: IsoDate): Learning {
  const { learner, completed } = readLearning(path);
  return save(path, { learner, completed: [...completed, { learner, lesson, on }].filter(isFirst) });
}
