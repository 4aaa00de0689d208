import { existsSync } from 'node:fs';
import { mkdtemp, open, readdir, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Failure } from '../../../shared/errors';
import { isAnotherProcess } from '../../workstation/data/claims';
import type { Host } from '../../workstation/host';
import { LIMITS } from '../limits';
import type { FarDesk } from './far-desk';

/** A head office that was killed may have left an export behind. */
export async function clearOldOutboxes(): Promise<void> {
  for (const name of await readdir(tmpdir()).catch(() => [])) {
    const pid = Number(/^cardwright-outbox-(\d+)-/.exec(name)?.[1]);
    // Another login's cannot be removed.
    if (pid && pid !== process.pid && !isAnotherProcess(pid))
      await rm(join(tmpdir(), name), { recursive: true, force: true }).catch(() => undefined);
  }
}

/** Files on their way to a desk. Each is made in a private folder, which is removed as soon as the desk has it. */
export class Outbox {
  private readonly files = new Map<number, { path: string; savedAs?: string; handle?: FileHandle }>();
  private last = 0;

  constructor(private readonly desk: () => FarDesk) {}

  readonly saveFile: Host['saveFile'] = async (suggestedName, save) => {
    const [desk, id] = [this.desk(), ++this.last];
    if (!(await desk.chooseFile(id, suggestedName))) return undefined;
    const folder = await mkdtemp(join(tmpdir(), `cardwright-outbox-${process.pid}-`));
    const path = join(folder, 'file');
    this.files.set(id, { path });
    const file = this.files.get(id)!;
    try {
      await save(path);
      if (!existsSync(path)) return file.savedAs;
      file.handle = await open(path);
      return await desk.fetchFile(id);
    } finally {
      this.files.delete(id);
      await file.handle?.close();
      await rm(folder, { recursive: true, force: true });
    }
  };

  /** The page is the desk's own, so it need not come here and go back. */
  readonly savePdf: Host['savePdf'] = async (path) => {
    const [id, file] = [...this.files].find(([, waiting]) => waiting.path === path)!;
    file.savedAs = await this.desk().savePdf(id);
  };

  async nextPiece(id: unknown): Promise<Uint8Array | undefined> {
    const handle = this.files.get(id as number)?.handle;
    if (!handle) throw new Failure('bad-input', 'Head office has no such file for this desk.');
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(LIMITS.pieceBytes));
    return bytesRead ? buffer.subarray(0, bytesRead) : undefined;
  }
}
