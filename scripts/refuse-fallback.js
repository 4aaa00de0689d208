import { createRequire } from 'node:module';

const { peerDependencies } = createRequire(import.meta.url)('../package.json');
const SUPPORTED_ELECTRON = parseInt(peerDependencies.electron.replace('^', ''));

/**
 * electron-builder's beforePack hook. An old or borrowed Electron may go into a trial build, which is only a folder.
 * @param {{ packager: { config: import('electron-builder').Configuration }, targets: { name: string }[] }} context
 */
export default function refuseFallback({ packager: { config }, targets }) {
  const isFallback =
    Boolean(config.electronDist) || parseInt(config.electronVersion ?? '') < SUPPORTED_ELECTRON;
  const isTrial = config.extraMetadata?.trialBuild && targets.every(({ name }) => name === 'dir');
  if (isFallback && !isTrial)
    throw new Error(
      `A release must be built on the official Electron ${SUPPORTED_ELECTRON}, never on the fallback runtime.`,
    );
}
