import './styles/fonts.css';
import './styles/tokens.css';
import './styles/base.css';
import './styles/print.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { followCards } from './shell/follow-cards';
import { Shell } from './shell/Shell';
import { connectToMain } from './shell/store';

void connectToMain().then(() => {
  followCards();
  createRoot(document.getElementById('root')!).render(
    <StrictMode>
      <Shell />
    </StrictMode>,
  );
});
