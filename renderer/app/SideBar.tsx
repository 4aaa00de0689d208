import type { ReactNode } from 'react';
import { SCREEN_NAMES } from '../../shared/ipc/app/types';
import { SCREENS } from './screens';
import { leaveFor, useShell, type Screen } from './store';

function Logo(): ReactNode {
  return (
    <svg width="26" height="20" viewBox="0 0 26 20" aria-hidden>
      <rect width="26" height="20" rx="4" fill="#62cdd0" />
      <path
        d="M11.5 6.2a4.6 4.6 0 1 0 0 7.6M16.5 7.5a5 5 0 0 1 0 5M20 5.5a9 9 0 0 1 0 9"
        fill="none"
        stroke="#102a31"
        strokeWidth="2"
        strokeLinecap="round"
      />
    </svg>
  );
}

export function SideBar(): ReactNode {
  const current = useShell((state) => state.screen);
  return (
    <nav className="side-bar" aria-label="Screens">
      <div className="brand">
        <Logo /> <span>Cardwright</span>
      </div>
      {Object.entries(SCREENS).map(([screen, { icon: Icon }]) => (
        <button
          key={screen}
          type="button"
          title={SCREEN_NAMES[screen as Screen]}
          aria-current={screen === current ? 'page' : undefined}
          onClick={() => leaveFor(screen as Screen)}
        >
          <Icon aria-hidden /> <span>{SCREEN_NAMES[screen as Screen]}</span>
        </button>
      ))}
    </nav>
  );
}
