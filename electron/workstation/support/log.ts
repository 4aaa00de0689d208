import { join } from 'node:path';
import electronLog from 'electron-log/node';
import type { FailureReport } from '../../../shared/errors';
import { homePath } from '../data/home';

const MAX_LOG_BYTES = 512 * 1024;
/** The second is what the first becomes when it is full. */
export const LOG_FILES = ['cardwright.log', 'cardwright.old.log'];

/** It is given names and codes, never a request, a reply or a message: any of those may quote a cardholder. */
export class Log {
  readonly path: string;
  private readonly logger;

  constructor(home: string, maxSize = MAX_LOG_BYTES, file = LOG_FILES[0]!) {
    this.path = join(homePath.logs(home), file);
    this.logger = electronLog.create({ logId: this.path });
    this.logger.transports.console.level = false;
    Object.assign(this.logger.transports.file, {
      maxSize,
      resolvePathFn: () => this.path,
    });
  }

  note(event: string): void {
    this.logger.info(event);
  }

  refusal(channel: string, { code, cardState }: FailureReport): void {
    this.logger.warn([channel, code, cardState].filter(Boolean).join(' '));
  }

  /** Where it was thrown, without what it said. */
  fault(error: unknown): void {
    if (!(error instanceof Error)) return this.logger.error('Something that is no Error was thrown');
    const afterMessage = (error.stack ?? '').split('\n').slice(error.message.split('\n').length);
    const frames = afterMessage.map((frame) => frame.replace(/(\(|at )[^()]*[\\/]/, '$1'));
    this.logger.error([error.name, ...frames.slice(0, 8)].join('\n'));
  }
}
