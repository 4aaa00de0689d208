import { writeGradually } from '../../storage/text-file';

/** Somewhere on the desk's computer for a file from head office. */
export interface Destination {
  name: string;
  /** Whole or not at all. */
  write(fill: (append: (piece: Uint8Array) => Promise<unknown>) => Promise<void>): Promise<void>;
  savePdf?(): Promise<void>;
}

export function fileDestination(path: string): Destination {
  return { name: path, write: (fill) => writeGradually(path, fill) };
}
