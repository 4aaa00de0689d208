import type { Events } from '../../shared/ipc/contract';
import type { Printer, PrintJob, PrintOutcome } from '../../shared/ipc/printing/types';
import type { Preferences } from '../../shared/ipc/settings/types';
import type { PcscService } from '../reader/pcsc/service';
import { jsonFrom, MEGABYTE, requireSize } from '../storage/text-file';
import type { Premises } from './accounts/issuer';
import type { DataFolders } from './data/data-folders';

/** What the workstation needs of the program around it. */
export interface Host extends Premises {
  folders: DataFolders;
  startInPractice: boolean;
  version: string;
  electronVersion: string;
  fallbackRuntime: boolean;
  pcsc: PcscService;
  emit<E extends keyof Events>(event: E, payload: Events[E]): void;
  applyTheme(theme: Preferences['theme']): void;
  askWhereToSave(suggestedName: string): Promise<string | undefined>;
  askWhatToOpen(kind: 'file' | 'folder'): Promise<string | undefined>;
  listPrinters(): Promise<Printer[]>;
  print(job: PrintJob): Promise<PrintOutcome>;
  printToPdf(): Promise<Uint8Array>;
  /** Closes the program, and opens it again. */
  restart(): void;
}

/** The window never names a path: only the user does, in the system's dialog. Gives the path, if they chose one. */
export async function saveAs(
  host: Host,
  suggestedName: string,
  save: (path: string) => void | Promise<void>,
): Promise<string | undefined> {
  const path = await host.askWhereToSave(suggestedName);
  if (path) await save(path);
  return path;
}

export function uploadedJson({ name, bytes }: { name: string; bytes: Uint8Array }): unknown {
  requireSize(bytes.length, MEGABYTE, name);
  return jsonFrom(bytes, name);
}
