import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Failure } from '../../shared/errors';
import { installFolder } from '../workstation/data/data-folders';
import { fallbackExecutable, fallbackIsRecent, prepareFallback } from './fallback-runtime';

export interface Runtime {
  executable: string;
  args: string[];
  env: Record<string, string>;
}

const DOWNLOAD_TIMEOUT_MS = 5 * 60_000;

function officialExecutable(folder: string): string | undefined {
  const pathFile = join(folder, 'path.txt');
  const executable = existsSync(pathFile) && join(folder, 'dist', readFileSync(pathFile, 'utf8'));
  return executable && existsSync(executable) ? executable : undefined;
}

/** Electron's download ignores a proxy unless it is told to use one, and never looks at npm's. */
export function downloadEnvironment(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const proxy = [
    'HTTPS_PROXY',
    'https_proxy',
    'npm_config_https_proxy',
    'HTTP_PROXY',
    'http_proxy',
    'npm_config_proxy',
  ]
    .map((name) => env[name])
    .find(Boolean);
  return proxy ? { ...env, ELECTRON_GET_USE_PROXY: 'true', HTTPS_PROXY: proxy, https_proxy: proxy } : env;
}

function findOfficial(root: string, announce: (line: string) => void): string | undefined {
  const folder = dirname(createRequire(join(root, 'package.json')).resolve('electron/package.json'));
  if (!officialExecutable(folder) && !fallbackIsRecent(root)) {
    announce('Downloading Electron…');
    const { stderr } = spawnSync(process.execPath, [join(folder, 'install.js')], {
      env: downloadEnvironment(process.env),
      encoding: 'utf8',
      timeout: DOWNLOAD_TIMEOUT_MS,
    });
    const reason = /^\w*Error.*/m.exec(stderr ?? '');
    if (reason) announce(`${reason[0]}. Behind a proxy, set HTTPS_PROXY; or set ELECTRON_MIRROR.`);
  }
  return officialExecutable(folder);
}

/** How to open the window from the package at `root`: on official Electron if it can be had. */
export function findRuntime(root: string, announce: (line: string) => void): Runtime {
  const env: Record<string, string> = { ...process.env, CARDWRIGHT_NODE: process.execPath };
  delete env.ELECTRON_RUN_AS_NODE;
  // Chromium will not start as root with its sandbox on. Everyone else keeps it.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

  const installed = installFolder();
  if (installed)
    return {
      executable: join(installed, process.platform === 'win32' ? 'Cardwright.exe' : 'cardwright'),
      args: flags,
      env,
    };
  const official = findOfficial(root, announce);
  if (official) return { executable: official, args: [root, ...flags], env };
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Failure('bad-input', 'Electron could not be downloaded. Check the connection and try again.');
  }
  announce(
    'Electron could not be downloaded, so the fallback runtime (Electron 25, out of support) is used: for practice and tests only.',
  );
  prepareFallback(root);
  return { executable: fallbackExecutable(root), args: flags, env };
}
