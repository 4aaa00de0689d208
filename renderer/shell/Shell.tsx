import './Shell.css';
import { Component, type ReactNode } from 'react';
import { PRACTICE_READER } from '../../shared/ipc/station';
import { Button } from '../components/Button';
import { Page } from '../components/layout';
import { Notice } from '../components/status';
import { SCREENS } from './screens';
import { SideBar } from './SideBar';
import { StatusBar } from './StatusBar';
import { useShell } from './store';
import { Toasts } from './Toasts';
import { Tray } from './Tray';

/** One screen's fault leaves the rest of the window, and what was typed, in place. */
class Contained extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    if (!this.state.error) return this.props.children;
    return (
      <Page title="This screen could not be shown">
        <Notice tone="bad" title={this.state.error.message}>
          <Button onClick={() => this.setState({ error: undefined })}>Try again</Button>
        </Notice>
      </Page>
    );
  }
}

export function Shell(): ReactNode {
  const { app, screen, station } = useShell();
  const { View } = SCREENS[screen];
  return (
    <div className={app.practice ? 'shell shell-practice' : 'shell'}>
      <SideBar />
      <header>
        <StatusBar />
        {app.fallbackRuntime && (
          <p className="banner">
            <strong>Fallback runtime.</strong> This window runs on an Electron that is out of support: use it
            for practice and tests only.
          </p>
        )}
        {app.notices.map((notice) => (
          <p key={notice} className="banner">
            {notice}
          </p>
        ))}
      </header>
      <main key={screen}>
        <Contained>
          <View />
        </Contained>
      </main>
      {station.reader === PRACTICE_READER && <Tray />}
      <Toasts />
    </div>
  );
}
