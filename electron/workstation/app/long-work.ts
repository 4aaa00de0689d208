import { Failure } from '../../../shared/errors';
import type { Working } from '../../../shared/ipc/app/types';
import { Queue } from '../../../shared/queue';

const REPORT_EVERY_MS = 200;

/** Called often, with how much is done where that is known. It throws once the work has been stopped. */
export type Report = (fraction?: number) => void;
export const UNWATCHED: Report = () => undefined;

/** Work that goes through the whole register: one piece at a time, with progress, and able to be stopped. */
export class LongWork {
  private readonly queue = new Queue();
  private stopping = false;
  private closed = false;

  constructor(private readonly show: (working: Working | undefined) => void) {}

  run<T>(what: string, work: (report: Report) => Promise<T>): Promise<T> {
    return this.queue.run(async () => {
      this.stopping = this.closed;
      let shownAt = performance.now();
      try {
        return await work((fraction) => {
          if (this.stopping) throw new Failure('stopped', 'It was stopped. Nothing was changed.');
          if (performance.now() - shownAt < REPORT_EVERY_MS) return;
          shownAt = performance.now();
          this.show({ what, fraction });
        });
      } finally {
        this.show(undefined);
      }
    });
  }

  stop(): void {
    this.stopping = true;
  }

  async close(): Promise<void> {
    this.stopping = this.closed = true;
    await this.queue.idle();
  }
}
