import { Failure } from '../../../shared/errors';
import type { HandlersOf } from '../../../shared/ipc/contract';
import { LESSON_CARD_ID, PRACTICE_READER } from '../../../shared/ipc/station';
import { LESSONS, type Lesson } from '../../../shared/learn/lessons';
import { announcing, type Context } from '../context';
import { today } from '../desk';
import { homePath } from '../home';
import { LESSON_CHIP, LESSON_SCHEME, makeLessonCard } from '../learning/lesson-card';
import { chooseLearner, completeLesson, readLearning } from '../learning/progress';
import { walkThroughIssue } from '../learning/walkthrough';
import { describeTray } from '../recognise';

function lessonById(id: string): Lesson {
  const lesson = LESSONS.find((known) => known.id === id);
  if (!lesson) throw new Failure('bad-input', 'There is no such lesson.');
  return lesson;
}

export function learnHandlers(context: Context): HandlersOf<'learn'> {
  const { host, session, station, tray } = context;
  const path = homePath.learning(host.home);
  return {
    'learn.progress': () => readLearning(path),
    'learn.chooseLearner': (name) => chooseLearner(path, name),
    'learn.complete': (id) => completeLesson(path, lessonById(id).id, today(host)),
    'learn.walkthrough': () => walkThroughIssue(host),
    'learn.begin': announcing(context, async (id) => {
      const { card, begins } = lessonById(id);
      if (session.mode !== 'practice') await session.enter('practice');
      station.chooseReader(PRACTICE_READER);
      session.choose({ scheme: LESSON_SCHEME });
      tray.lift();
      if (card) tray.put(LESSON_CARD_ID, await makeLessonCard(session.practiceDesk, card));
      const blanks = (await describeTray(session.practiceDesk, tray)).filter(
        ({ state }) => state === 'blank',
      );
      if (begins === 'desk' && !blanks.some(({ chip }) => chip === LESSON_CHIP)) tray.add(LESSON_CHIP, false);
    }),
  };
}
