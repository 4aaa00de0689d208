import './Shell.css';
import { Component, useEffect, type DragEvent, type ReactNode } from 'react';
import { PRACTICE_READER } from '../../shared/ipc/readers/types';
import { SignIn } from '../accounts/SignIn';
import { RunningBanner } from '../batches/RunningBanner';
import { openSheet } from '../batches/store';
import { Button } from '../components/Button';
import { Page } from '../components/layout';
import { Notice } from '../components/status';
import { BackupBanner } from '../data/Backups';
import { openFile } from '../inspect/store';
import { Coach } from '../learn/Coach';
import { TermDialog } from '../learn/TermDialog';
import { LineBanner } from '../office/LineBanner';
import { Tray } from '../readers/Tray';
import { setupStep } from '../setup/step';
import { loadOtherScreens, SCREENS, useViews } from './screens';
import { SideBar } from './SideBar';
import { StatusBar } from './StatusBar';
import { useShell } from './store';
import { Toasts } from './Toasts';
import { WorkingBanner } from './WorkingBanner';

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

function allowFiles(event: DragEvent): void {
  if (event.dataTransfer.types.includes('Files')) event.preventDefault();
}

/** A file dropped anywhere but on Batch opens in Inspect. */
function openDropped(event: DragEvent): void {
  const [file] = event.dataTransfer.files;
  allowFiles(event);
  if (file) void (useShell.getState().screen === 'batch' ? openSheet : openFile)(file);
}

export function Shell(): ReactNode {
  const { app, screen, station, cutShort } = useShell();
  const { needsDesk } = SCREENS[screen];
  useEffect(() => void loadOtherScreens(), []);
  const isLocked = !app.practice && !app.operator;
  const isGuided =
    setupStep(app) !== undefined && (screen === 'desk' || (needsDesk && (isLocked || !app.schemes.length)));
  const View = useViews()[isGuided ? 'setup' : screen];
  const isWholeWindow = screen === 'checking' && !isGuided && !isLocked;
  return (
    <div
      className={`shell${app.practice ? ' shell-practice' : ''}${isWholeWindow ? ' shell-whole' : ''}`}
      onDragOver={allowFiles}
      onDrop={openDropped}
    >
      {!isWholeWindow && <SideBar />}
      {!isWholeWindow && (
        <header>
          <StatusBar />
          {app.fallbackRuntime && (
            <p className="banner">
              <strong>Fallback runtime.</strong> This window runs on an Electron that is out of support: use
              it for practice and tests only.
            </p>
          )}
          {app.notices.map((notice) => (
            <p key={notice} className="banner">
              {notice}
            </p>
          ))}
          <LineBanner />
          {cutShort && (
            <div className="banner banner-warn row" role="alert">
              <span className="banner-text">{cutShort}</span>
              <Button small onClick={() => useShell.setState({ cutShort: undefined })}>
                Got it
              </Button>
            </div>
          )}
          <BackupBanner />
          <WorkingBanner />
          <RunningBanner />
        </header>
      )}
      <main key={`${screen} ${app.practice} ${app.operator?.id}`}>
        <Contained>{!isGuided && isLocked && needsDesk ? <SignIn /> : View && <View />}</Contained>
      </main>
      <div className="shell-foot">
        <Coach />
        {station.reader === PRACTICE_READER && <Tray />}
      </div>
      <TermDialog />
      <Toasts />
    </div>
  );
}
