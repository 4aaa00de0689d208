import type { ReactNode } from 'react';
import { capitalised } from '../../shared/words';
import { goTo } from '../app/store';
import { Dialog } from '../components/Dialog';
import { useTerm } from '../components/Explained';
import { useLearn } from './store';

export function openGlossary(): void {
  useTerm.setState({ term: undefined });
  useLearn.setState({ tab: 'glossary' });
  goTo('learn');
}

export function TermDialog(): ReactNode {
  const { term } = useTerm();
  const close = (): void => useTerm.setState({ term: undefined });
  return (
    term && (
      <Dialog
        harmless
        title={capitalised(term.term)}
        action="Open the glossary"
        dismiss="Close"
        onAction={openGlossary}
        onClose={close}
      >
        <p>{term.meaning}</p>
      </Dialog>
    )
  );
}
