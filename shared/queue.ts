/** Runs work one piece at a time, in the order given. A piece that fails does not hold up the next. */
export class Queue {
  private last: Promise<unknown> = Promise.resolve();

  run<T>(work: () => Promise<T>): Promise<T> {
    const done = this.last.then(work);
    this.last = done.catch(() => undefined);
    return done;
  }

  /** Settles once all the work given so far has. */
  async idle(): Promise<void> {
    await this.last;
  }
}
