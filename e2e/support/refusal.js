import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

/** Why a program will not start. It says so on standard error, and then in a dialog that no test can close. */
export async function refusalOf(program, args, env) {
  const app = spawn(program, args, {
    env,
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe'],
    timeout: 60_000,
  });
  try {
    for await (const line of createInterface(app.stderr))
      if (line.startsWith('Cardwright cannot start')) return line;
  } finally {
    process.kill(-app.pid, 'SIGKILL');
  }
}
