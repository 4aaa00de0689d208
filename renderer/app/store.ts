import { useCallback, useEffect, useState } from 'react';
import { create } from 'zustand';
import { allows, type Access } from '../../shared/ipc/access';
import type { AppView, Screen } from '../../shared/ipc/app/types';
import type { Channel, ReplyOf } from '../../shared/ipc/contract';
import type { StationView } from '../../shared/ipc/readers/types';
import type { Scheme } from '../../shared/scheme/scheme';
import { call, listen, type Args } from '../bridge';

export type { Screen };

export interface Toast {
  tone: 'good' | 'bad';
  message: string;
}

interface ShellState {
  app: AppView;
  station: StationView;
  screen: Screen;
  toast?: Toast;
  /** What locking the desk left undone. It stays until it is dismissed. */
  cutShort?: string;
  /** Goes up each time the line to head office comes back. */
  returns: number;
}

/** Nothing renders until `connectToMain` has filled this in. */
export const useShell = create<ShellState>(() => ({ screen: 'desk', returns: 0 }) as ShellState);

export function goTo(screen: Screen): void {
  useShell.setState({ screen });
}

/** The user's own move, which leaves the last screen's message behind. */
export function leaveFor(screen: Screen): void {
  useShell.setState({ screen, toast: undefined });
}

/** Only for deciding what to offer: main decides what is allowed. */
export function mayAct(access: Access): boolean {
  const { practice, operator } = useShell.getState().app;
  return practice || allows(operator?.role, access);
}

/** The scheme that the desk issues under. */
export function currentScheme({ app } = useShell.getState()): Scheme | undefined {
  const chosen = app.preferences[app.practice ? 'practice' : 'live'].scheme;
  return app.schemes.find(({ id }) => id === chosen) ?? app.schemes[0];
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

/** Asks when first drawn, when the request changes, when head office comes back, and on `reload`. The last answer stays until the next comes. */
export function useAnswer<C extends Channel>(
  channel: C,
  ...args: Args<C>
): [answer: ReplyOf<C> | undefined, reload: () => void] {
  const [answer, setAnswer] = useState<ReplyOf<C>>();
  const [reloads, setReloads] = useState(0);
  const request = JSON.stringify(args);
  const returns = useShell((state) => state.returns);
  useEffect(() => {
    let wanted = true;
    void ask(channel, ...(JSON.parse(request) as Args<C>)).then((value) => wanted && setAnswer(value));
    return () => void (wanted = false);
  }, [channel, request, reloads, returns]);
  return [answer, useCallback(() => setReloads((count) => count + 1), [])];
}

/** For a request that shows the system's save dialog. */
export async function announceSaved(saving: Promise<string | undefined>): Promise<void> {
  const path = await saving;
  if (path) toast('good', `Saved as ${path}`);
}

/** Another program on this data folder, such as head office's server, tells the window nothing. */
export async function refreshApp(): Promise<void> {
  const { app: before } = useShell.getState();
  const app = await ask('app.view');
  // An event that arrived meanwhile is the newer.
  useShell.setState((state) => (app && state.app === before ? { app } : {}));
}

export async function connectToMain(): Promise<void> {
  listen('station', (station) => useShell.setState({ station }));
  listen('app', (app) =>
    useShell.setState(({ app: before, returns }) =>
      before?.branch?.line === 'down' && app.branch?.line === 'up'
        ? { app, returns: returns + 1, toast: undefined }
        : { app },
    ),
  );
  const [app, station] = await Promise.all([ask('app.view'), ask('station.view')]);
  // An event that arrived meanwhile is the newer.
  useShell.setState((state) => ({ app: state.app ?? app, station: state.station ?? station }));
}
