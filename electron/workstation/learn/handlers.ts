import { Failure } from '../../../shared/errors';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { LEARN_CHANNELS } from '../../../shared/ipc/learn/channels';
import { LESSON_CARD_ID, PRACTICE_READER } from '../../../shared/ipc/readers/types';
import { LESSONS, type Lesson } from '../../../shared/learn/lessons';
import { today } from '../accounts/issuer';
import { announcing } from '../app/app-view';
import { homePath } from '../data/home';
import type { OwnParts } from '../parts';
import { describeTray } from '../readers/recognise';
import { LESSON_CHIP, LESSON_SCHEME, makeLessonCard } from './lesson-card';
import { chooseLearner, completeLesson, noteAnswer, readLearning } from './progress';
import { walkThroughIssue } from './walkthrough';

function lessonById(id: string): Lesson {
  const lesson = LESSONS.find((known) => known.id === id);
  if (!lesson) throw new Failure('bad-input', 'There is no such lesson.');
  return lesson;
}

export function learnHandlers(parts: OwnParts): HandlersOf<typeof LEARN_CHANNELS> {
  const { host, session, chosenReader, tray } = parts;
  const path = homePath.learning(host.home);
  return {
    'learn.progress': () => readLearning(path),
    'learn.chooseLearner': (name) => chooseLearner(path, name),
    'learn.answer': ({ lesson, step, option }) => {
      const asked = lessonById(lesson).steps[step];
      if (!asked || !('ask' in asked) || !asked.options[option])
        throw new Failure('bad-input', 'There is no such answer.');
      return noteAnswer(path, lesson, asked, option, today(host));
    },
    'learn.complete': (id) => completeLesson(path, lessonById(id).id, today(host)),
    'learn.walkthrough': () => walkThroughIssue(host),
    'learn.begin': announcing(parts, async (id) => {
      const { card, begins } = lessonById(id);
      if (session.mode !== 'practice') await session.enter('practice');
      chosenReader.chooseReader(PRACTICE_READER);
      session.choose({ scheme: LESSON_SCHEME });
      tray.lift();
      if (card) tray.put(LESSON_CARD_ID, await makeLessonCard(session.practiceIssuer, card));
      const blanks = (await describeTray(session.practiceIssuer, tray)).filter(
        ({ state }) => state === 'blank',
      );
      if (begins === 'desk' && !blanks.some(({ chip }) => chip === LESSON_CHIP)) tray.add(LESSON_CHIP, false);
    }),
  };
}
