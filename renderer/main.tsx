import './styles/fonts.css';
import './styles/tokens.css';
import './styles/base.css';
import './styles/high-contrast.css';
import './styles/print.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { soundSignals } from './batch/signals';
import { keepDraft } from './desk/keep-draft';
import { followLessons } from './learn/store';
import { followCards } from './shell/follow-cards';
import { followMenu } from './shell/follow-menu';
import { followSession } from './shell/follow-session';
import { Shell } from './shell/Shell';
import { connectToMain } from './shell/store';

// Otherwise it is decoded only after the first layout, which must then be done again.
void document.fonts.load('1em Inter');

void connectToMain().then(() => {
  followSession();
  followCards();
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
