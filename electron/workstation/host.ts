import type { Events } from '../../shared/ipc/contract';
import type { Printer, PrintJob, PrintOutcome } from '../../shared/ipc/printing/types';
import type { Preferences } from '../../shared/ipc/settings/types';
import type { Clocks } from '../keys/throttle';
import type { PcscService } from '../reader/pcsc/service';
import { jsonFrom, MEGABYTE, requireSize, writeWhole } from '../storage/text-file';
import type { Premises } from './accounts/issuer';
import type { DataFolders } from './data/data-folders';

/** What the workstation needs of the desk that it serves, which may be at the other end of a line. */
export interface Host extends Premises {
  emit<E extends keyof Events>(event: E, payload: Events[E]): void;
  /**
   * The window never names a path: only the user does, in the system's dialog. Gives where they will find the file, if
   * they chose a place. `save` writes it at the path that it is given.
   */
  saveFile(suggestedName: string, save: (path: string) => void | Promise<void>): Promise<string | undefined>;
  /** Saves the page that the window shows, at a path that `saveFile` gave. */
  savePdf(path: string): Promise<void>;
  listPrinters(): Promise<Printer[]>;
  print(job: PrintJob): Promise<PrintOutcome>;
  /** False at a branch, unless head office has marked it for work on keys. */
  mayHaveKeys(): boolean;
}

/** What only the program around a desk's own workstation can do. */
export interface Program extends Clocks, Pick<Host, 'emit' | 'listPrinters' | 'print' | 'passphraseCost'> {
  folders: DataFolders;
  startInPractice: boolean;
  version: string;
  electronVersion: string;
  fallbackRuntime: boolean;
  pcsc: PcscService;
  applyTheme(theme: Preferences['theme']): void;
  askWhereToSave(suggestedName: string): Promise<string | undefined>;
  askWhatToOpen(kind: 'file' | 'folder'): Promise<string | undefined>;
  printToPdf(): Promise<Uint8Array>;
  /** Closes the program, and opens it again. */
  restart(): void;
}

export function ownHost(program: Program, premises: Pick<Premises, 'home' | 'deskName'>): Host & Program {
  return {
    ...program,
    ...premises,
    async saveFile(suggestedName, save) {
      const path = await program.askWhereToSave(suggestedName);
      if (path) await save(path);
      return path;
    },
    savePdf: async (path) => writeWhole(path, await program.printToPdf()),
    mayHaveKeys: () => true,
  };
}

export function uploadedJson({ name, bytes }: { name: string; bytes: Uint8Array }): unknown {
  requireSize(bytes.length, MEGABYTE, name);
  return jsonFrom(bytes, name);
}
