import { create } from 'zustand';
import type { AppView, Channel, ReplyOf } from '../../shared/ipc/contract';
import type { StationView } from '../../shared/ipc/station';
import { call, listen, type Args } from '../bridge';

export type Screen = 'desk' | 'cardholders' | 'inspect' | 'scheme' | 'batch' | 'learn' | 'settings';

export interface Toast {
  tone: 'good' | 'bad';
  message: string;
}

interface ShellState {
  app: AppView;
  station: StationView;
  screen: Screen;
  toast?: Toast;
}

/** Nothing renders until `connectToMain` has filled this in. */
export const useShell = create<ShellState>(() => ({ screen: 'desk' }) as ShellState);

export function goTo(screen: Screen): void {
  useShell.setState({ screen });
}

export function toast(tone: Toast['tone'], message: string): void {
  useShell.setState({ toast: { tone, message } });
}

/** For a request with no better place to show its failure. Undefined if it failed. */
export async function ask<C extends Channel>(channel: C, ...args: Args<C>): Promise<ReplyOf<C> | undefined> {
  const answer = await call(channel, ...args);
  if (answer.ok) return answer.value;
  toast('bad', answer.failure.message);
  return undefined;
}

/** For a request that shows the system's save dialog. */
export async function announceSaved(saving: Promise<string | undefined>): Promise<void> {
  const path = await saving;
  if (path) toast('good', `Saved as ${path}`);
}

export async function connectToMain(): Promise<void> {
  listen('station', (station) => useShell.setState({ station }));
  listen('app', (app) => useShell.setState({ app }));
  const [app, station] = await Promise.all([ask('app.view'), ask('station.view')]);
  // An event that arrived meanwhile is the newer.
  useShell.setState((state) => ({ app: state.app ?? app, station: state.station ?? station }));
}
