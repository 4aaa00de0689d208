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

export const SCREENS: Record<Screen, { icon: LucideIcon; View: ComponentType; needsDesk?: boolean }> = {
  desk: { icon: CreditCard, View: DeskScreen, needsDesk: true },
  cardholders: { icon: Users, View: CardholdersScreen, needsDesk: true },
  inspect: {
    icon: ScanSearch,
    View: InspectScreen,
  },
  scheme: {
    icon: Network,
    View: SchemeScreen,
    needsDesk: true,
  },
  batch: {
    icon: Layers,
    View: BatchScreen,
    needsDesk: true,
  },
  learn: {
    icon: GraduationCap,
    View: LearnScreen,
  },
  settings: { icon: Settings, View: SettingsScreen },
};
