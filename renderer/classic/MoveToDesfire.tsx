import { ArrowRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ClassicImage } from '../../shared/classic/image';
import { detailsToMove } from '../../shared/classic/move';
import { listed } from '../../shared/words';
import { currentScheme, goTo, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { draftOf } from '../issuing/draft';
import { useDesk } from '../issuing/state';

export function MoveToDesfire({ image }: { image: ClassicImage }): ReactNode {
  const scheme = useShell(currentScheme);
  const isDeskInUse = useDesk(
    ({ draft, purpose }) => Boolean(purpose) || Object.values(draft.values).some(Boolean),
  );
  const [asking, setAsking] = useState(false);
  if (!scheme) return <p>Sign in to move its details to a new card.</p>;
  const { holder, leftBehind } = detailsToMove(image, scheme);
  const move = (): void => {
    useDesk.setState({ ...useDesk.getInitialState(), draft: draftOf(scheme, holder) }, true);
    goTo('desk');
  };
  return (
    <>
      <Button
        small
        kind="primary"
        icon={ArrowRight}
        onClick={() => (isDeskInUse || leftBehind.length ? setAsking(true) : move())}
      >
        Move to DESFire
      </Button>
      {asking && (
        <Dialog
          title="Fill in the desk’s form from this card?"
          action="Fill in the form"
          onAction={move}
          onClose={() => setAsking(false)}
        >
          {isDeskInUse && <p>What is in the form now will be replaced.</p>}
          {leftBehind.length > 0 && (
            <p>
              {scheme.name} has no place for {listed(leftBehind)}, which will be left behind.
            </p>
          )}
        </Dialog>
      )}
    </>
  );
}
