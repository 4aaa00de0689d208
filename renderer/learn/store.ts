import { create } from 'zustand';
import type { Learning } from '../../shared/ipc/learn/types';
import type { Lesson } from '../../shared/learn/lessons';
import { ask, goTo, toast, useShell } from '../app/store';
import { call } from '../bridge';
import { useInspect } from '../inspect/store';
import { useDesk } from '../issuing/state';
import { useCardholders } from '../people/store';
import { deeds, WATCHED } from './deeds';

export type Tab = 'lessons' | 'card' | 'issue' | 'clinic' | 'calculators' | 'glossary' | 'record';

interface LearnState {
  tab: Tab;
  learning?: Learning;
  /** The lesson in hand. `step` is past its last once it is complete. */
  current?: { lesson: Lesson; step: number };
}

export const useLearn = create<LearnState>(() => ({ tab: 'lessons' }));

export async function keepLearning(asking: Promise<Learning | undefined>): Promise<void> {
  const learning = await asking;
  if (learning) useLearn.setState({ learning });
}

export function nextStep(): void {
  const { lesson, step } = useLearn.getState().current!;
  useLearn.setState({ current: { lesson, step: step + 1 } });
  if (step + 1 === lesson.steps.length) void keepLearning(ask('learn.complete', lesson.id));
  else watch();
}

export function noteAnswer(option: number): void {
  const { lesson, step } = useLearn.getState().current!;
  void keepLearning(ask('learn.answer', { lesson: lesson.id, step, option }));
}

export const leaveLesson = (): void => useLearn.setState({ current: undefined });

function watch(): void {
  const { current } = useLearn.getState();
  if (!current) return;
  // Nothing done with live data is ever part of a lesson.
  if (!useShell.getState().app.practice) return leaveLesson();
  const [step, now] = [current.lesson.steps[current.step], deeds()];
  if (step && 'until' in step && step.until.every((deed) => now.has(deed))) nextStep();
}

export function followLessons(): void {
  for (const store of WATCHED) store.subscribe(watch);
}

export async function beginLesson(lesson: Lesson): Promise<void> {
  leaveLesson();
  const answer = await call('learn.begin', lesson.id);
  if (!answer.ok) return toast('bad', answer.failure.message);
  useDesk.setState(useDesk.getInitialState(), true);
  useInspect.setState(useInspect.getInitialState(), true);
  useCardholders.setState(useCardholders.getInitialState(), true);
  goTo(lesson.begins);
  useLearn.setState({ current: { lesson, step: 0 } });
}
