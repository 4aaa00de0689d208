import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * electron-builder's beforePack hook. An old or borrowed Electron may go into a trial build, which is only a folder.
 * @param {import('electron-builder').AfterPackContext} context
 */
export default function refuseFallback({ packager: { config, projectDir }, targets }) {
  const { peerDependencies } = JSON.parse(readFileSync(join(projectDir, 'package.json'), 'utf8'));
  const supported = parseInt(peerDependencies.electron.replace('^', ''));
  const isFallback = Boolean(config.electronDist) || parseInt(config.electronVersion ?? '') < supported;
  const isTrial = config.extraMetadata?.trialBuild && targets.every(({ name }) => name === 'dir');
  if (isFallback && !isTrial)
    throw new Error(
      `A release must be built on the official Electron ${supported}, never on the fallback runtime.`,
    );
}
