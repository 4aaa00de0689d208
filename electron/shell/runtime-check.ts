import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { app } from 'electron';
import { peerDependencies } from '../../package.json';

/** The Electron that Cardwright is built for. Anything older is the fallback runtime. */
const SUPPORTED_ELECTRON = parseInt(peerDependencies.electron.replace('^', ''));

export const isFallbackRuntime = parseInt(process.versions.electron) < SUPPORTED_ELECTRON;

/** Only a trial build, which is never made into an installer, may be packaged on it. */
export function requireSupportedRuntime(): void {
  if (!app.isPackaged || !isFallbackRuntime) return;
  const { trialBuild } = JSON.parse(readFileSync(join(app.getAppPath(), 'package.json'), 'utf8')) as {
    trialBuild?: boolean;
  };
  if (!trialBuild)
    throw new Error(
      'This release was packaged on an Electron that is out of support. Install an official one.',
    );
}
