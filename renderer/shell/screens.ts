import {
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
import { BatchScreen } from '../batch/BatchScreen';
import { CardholdersScreen } from '../cardholders/CardholdersScreen';
import { DeskScreen } from '../desk/DeskScreen';
import { InspectScreen } from '../inspect/InspectScreen';
import { LearnScreen } from '../learn/LearnScreen';
import { SchemeScreen } from '../scheme/SchemeScreen';
import { SettingsScreen } from '../settings/SettingsScreen';
import type { Screen } from './store';

export const SCREENS: Record<
  Screen,
  { name: string; icon: LucideIcon; View: ComponentType; needsDesk?: boolean }
> = {
  desk: { name: 'Desk', icon: CreditCard, View: DeskScreen, needsDesk: true },
  cardholders: { name: 'Cardholders', icon: Users, View: CardholdersScreen, needsDesk: true },
  inspect: {
    name: 'Inspect',
    icon: ScanSearch,
    View: InspectScreen,
  },
  scheme: {
    name: 'Scheme',
    icon: Network,
    View: SchemeScreen,
    needsDesk: true,
  },
  batch: {
    name: 'Batch',
    icon: Layers,
    View: BatchScreen,
    needsDesk: true,
  },
  learn: {
    name: 'Learn',
    icon: GraduationCap,
    View: LearnScreen,
  },
  settings: { name: 'Settings', icon: Settings, View: SettingsScreen },
};
