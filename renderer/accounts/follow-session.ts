import { useShell } from '../app/store';
import { useBatch } from '../batches/store';
import { call } from '../bridge';
import { useInspect } from '../inspect/store';
import { useDesk, type Step } from '../issuing/state';
import { setValues } from '../issuing/store';
import { useCardholders } from '../people/store';
import { useEditor } from '../schemes/state';

const ACTIVITY_EVERY_MS = 5000;

/** It names nobody, since it is shown while the desk is locked. */
function cutShortBy(step: Step): string | undefined {
  if (step.name === 'writing' || step.name === 'interrupted')
    return 'The live desk was locked or left before a card was known to be finished. Do not hand that card over until it has been placed on the reader again. If its PIN was chosen for them, reset it.';
  if (step.name !== 'done' || !step.pin) return undefined;
  return `The live desk was locked or left before it had finished with the PIN letter for the card ending ${step.issued.card.holder.cardNumber.slice(-4)}. If that was not printed, sign in, open their record and choose Reset PIN.`;
}

/** Clears the screen of personal data whenever the desk locks or changes hands, and tells main that someone is there. */
export function followSession(): void {
  useShell.subscribe(({ app }, { app: before }) => {
    if (app.practice === before.practice && app.operator?.id === before.operator?.id) return;
    const cutShort = before.operator && cutShortBy(useDesk.getState().step);
    useShell.setState({ toast: undefined, ...(cutShort && { cutShort }) });
    useCardholders.setState(useCardholders.getInitialState(), true);
    useInspect.setState(useInspect.getInitialState(), true);
    useBatch.setState(useBatch.getInitialState(), true);
    useEditor.setState(useEditor.getInitialState(), true);
    // A half-typed form waits behind the lock, without its PIN, but never crosses between practice and live.
    const { draft, photo, purpose, shelved } = useDesk.getState();
    useDesk.setState(
      {
        ...useDesk.getInitialState(),
        ...(app.practice === before.practice && { draft, photo, purpose, shelved }),
      },
      true,
    );
    setValues({ pin: '', pinAgain: '' });
  });

  let lastTold = -Infinity;
  const noteActivity = ({ timeStamp }: Event): void => {
    if (timeStamp - lastTold < ACTIVITY_EVERY_MS) return;
    lastTold = timeStamp;
    void call('session.active');
  };
  for (const type of ['keydown', 'pointerdown', 'wheel'])
    window.addEventListener(type, noteActivity, { capture: true, passive: true });
}
