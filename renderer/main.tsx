import './styles/fonts.css';
import './styles/tokens.css';
import './styles/base.css';
import './styles/high-contrast.css';
import './styles/print.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { soundSignals } from './batches/signals';
import { keepDraft } from './issuing/keep-draft';
import { followReader } from './inspect/follow-reader';
import { followLessons } from './learn/store';
import { followCards } from './readers/follow-cards';
import { followMenu } from './app/follow-menu';
import { followSession } from './accounts/follow-session';
import { Shell } from './app/Shell';
import { connectToMain } from './app/store';

// Otherwise it is decoded only after the first layout, which must then be done again.
void document.fonts.load('1em Inter');

void connectToMain().then(() => {
  followSession();
  followCards();
  followReader();
  followMenu();
  void keepDraft();
  followLessons();
  soundSignals();
  createRoot(document.getElementById('root')!).render(
    <StrictMode>
      <Shell />
    </StrictMode>,
  );
});
