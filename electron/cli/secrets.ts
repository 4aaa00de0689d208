import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { Failure } from '../../shared/errors';

/**
 * Asks at the terminal without showing what is typed, or takes one line of standard input for each secret.
 * Arguments and the environment are never used: other programs can read them.
 */
export class Secrets {
  private reader?: ReturnType<typeof createInterface>;
  private lines?: AsyncIterator<string>;

  async ask(what: string): Promise<string> {
    const terminal = Boolean(process.stdin.isTTY);
    this.reader ??= createInterface({
      input: process.stdin,
      output: new Writable({ write: (_chunk, _encoding, done) => done() }),
      terminal,
    });
    this.lines ??= this.reader[Symbol.asyncIterator]();
    if (terminal) process.stderr.write(`${what}: `);
    const line = await this.lines.next();
    if (terminal) process.stderr.write('\n');
    if (line.done)
      throw new Failure('bad-input', `${what} was not given. Type it, or pipe it to standard input.`);
    return line.value.replace(/^\uFEFF/, '');
  }

  /** From a pipe it may be several lines, since an email may have wrapped it. */
  async askForAll(what: string, isWhole: (text: string) => boolean): Promise<string> {
    let text = await this.ask(what);
    // A script may keep the pipe open, so no more is waited for once there is enough.
    while (!process.stdin.isTTY && !isWhole(text)) {
      const line = await this.lines!.next();
      if (line.done) break;
      text += line.value;
    }
    return text;
  }

  /** At a terminal it is asked for twice, since a slip would go unseen. */
  async askNew(what: string): Promise<string> {
    const secret = await this.ask(what);
    if (process.stdin.isTTY && secret !== (await this.ask(`${what}, again`)))
      throw new Failure('bad-input', 'The two passphrases must be the same.');
    return secret;
  }

  close(): void {
    this.reader?.close();
  }
}
