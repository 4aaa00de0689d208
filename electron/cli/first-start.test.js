import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { writeWhole } from '../storage/text-file';
import { scratchFolder } from '../testing/bench';
import { downloadEnvironment } from './runtime';
import { requireSandbox } from './sandbox';

const onLinux = test.runIf(process.platform === 'linux');

onLinux.each(['HTTPS_PROXY', 'npm_config_proxy'])(
  'Electron is fetched through the proxy in %s',
  async (name) => {
    const proxy = createServer().listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    const script = `require('@electron/get').download('45.0.0', { force: true })`;
    const env = downloadEnvironment({
      [name]: `http://127.0.0.1:${proxy.address().port}`,
      ELECTRON_MIRROR: 'https://localhost/',
    });
    const cwd = join(createRequire(import.meta.url).resolve('electron/package.json'), '..');
    const download = spawn(process.execPath, ['-e', script], { cwd, env, stdio: 'ignore' });
    onTestFinished(() => (download.kill(), proxy.close()));
    const [request, socket] = await Promise.race([once(proxy, 'connect'), once(download, 'exit')]);
    expect(request.url).toBe('localhost:443');
    socket.destroy();
  },
);

onLinux('where the sandbox is kept from the window, the cure is given', () => {
  const system = scratchFolder();
  const executable = join(system, 'it’s here', 'electron');
  const start = () => requireSandbox(executable, { system, isRoot: false });
  expect(start).not.toThrow();
  writeWhole(join(system, 'proc/sys/kernel/apparmor_restrict_unprivileged_userns'), '1\n');
  expect(start).toThrow(`sudo chmod 4755 '${join(system, 'it’s here', 'chrome-sandbox')}'`);
  writeWhole(join(system, 'etc/apparmor.d/ours'), `profile ours "${executable}" { userns, }`);
  expect(start).not.toThrow();
});
