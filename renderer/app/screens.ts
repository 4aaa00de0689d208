import {
  BadgeCheck,
  CreditCard,
  GraduationCap,
  Layers,
  Network,
  ScanSearch,
  Settings,
  Users,
  type LucideIcon,
} from 'lucide-react';
import type { ComponentType } from 'react';
import { create } from 'zustand';
import { DeskScreen } from '../issuing/DeskScreen';
import type { Screen } from './store';

export const SCREENS: Record<Screen, { icon: LucideIcon; needsDesk?: boolean }> = {
  desk: { icon: CreditCard, needsDesk: true },
  cardholders: { icon: Users, needsDesk: true },
  inspect: { icon: ScanSearch },
  scheme: { icon: Network, needsDesk: true },
  batch: { icon: Layers, needsDesk: true },
  learn: { icon: GraduationCap },
  checking: { icon: BadgeCheck, needsDesk: true },
  settings: { icon: Settings },
};

export const useViews = create<Partial<Record<Screen | 'setup', ComponentType>>>(() => ({
  desk: DeskScreen,
}));

/** Once the desk is on the screen, so that it does not wait for them. */
export async function loadOtherScreens(): Promise<void> {
  await document.fonts.ready;
  await new Promise((resolve) => requestIdleCallback(resolve, { timeout: 500 }));
  useViews.setState({ ...(await import('./other-screens')) });
}
