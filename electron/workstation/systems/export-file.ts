import { writeGradually } from '../../storage/text-file';
import type { Append } from './changes-feed';

/** Whole or not at all, so that another system never loads half a file. */
export async function exportToFile<T>(path: string, write: (append: Append) => Promise<T>): Promise<T> {
  let result: T;
  await writeGradually(path, async (append) => void (result = await write(append)));
  return result!;
}
