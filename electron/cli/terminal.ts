/** Text from a card or a file must not be able to drive the terminal. */
export function printable(line: string): string {
  return line.replace(/[^\P{Cc}\n]/gu, '\uFFFD');
}

export function warn(line: string): void {
  console.error(printable(line));
}

/** Waits for each piece to be taken, so that memory stays flat however slow the reader. */
export function toStandardOutput(piece: string | Uint8Array): Promise<void> {
  return new Promise((resolve) => process.stdout.write(piece, () => resolve()));
}
