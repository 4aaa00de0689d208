import { LESSON_CARD_ID } from '../../shared/ipc/readers/types';
import { useShell } from '../app/store';
import { useInspect } from '../inspect/store';
import { useDesk } from '../issuing/state';
import { useCardholders } from '../people/store';
import { useEditor } from '../schemes/state';

export const WATCHED = [useShell, useDesk, useInspect, useCardholders, useEditor];

function atTheDesk(): unknown[] {
  const { step, purpose } = useDesk.getState();
  return [
    `desk ${step.name === 'done' ? step.issued.outcome : step.name}`,
    purpose?.kind === 'replace' && 'desk replacing',
  ];
}

function inTheInspector(): unknown[] {
  const { subject, tab, selected } = useInspect.getState();
  const { tray, tap } = useShell.getState().station;
  if (subject?.kind !== 'cards') return [];
  const image = subject.cards[subject.chosen]!;
  const files =
    image.family === 'desfire' ? image.applications.flatMap((application) => application.files) : [];
  return [
    subject.tap === tap &&
      tray.some(({ id, onReader }) => onReader && id === LESSON_CARD_ID) &&
      'inspect lesson card',
    files.every(({ content }) => content.kind === 'read') && 'inspect unlocked',
    `inspect tab ${tab}`,
    selected && `inspect place ${selected.place}`,
    ...(selected?.fields ?? []).map((label) => `inspect field ${label}`),
  ];
}

/** What is true of the real screens just now, in the words that a lesson's `until` uses. */
export function deeds(): Set<unknown> {
  const { screen, station } = useShell.getState();
  return new Set([
    `card ${station.card.kind}`,
    ...atTheDesk(),
    ...(screen === 'inspect' ? inTheInspector() : []),
    screen === 'cardholders' && useCardholders.getState().open && 'holder open',
    screen === 'scheme' && `scheme tab ${useEditor.getState().tab}`,
  ]);
}
