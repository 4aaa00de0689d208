import { extname, join } from 'node:path';
import { app, dialog, type BrowserWindow } from 'electron';

/** Undefined if the user thinks better of it. */
export async function askWhereToSave(
  window: BrowserWindow,
  suggestedName: string,
): Promise<string | undefined> {
  const extension = extname(suggestedName).slice(1);
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: join(app.getPath('documents'), suggestedName),
    filters: [{ name: `${extension.toUpperCase()} file`, extensions: [extension] }],
    properties: ['showOverwriteConfirmation', 'createDirectory'],
  });
  return canceled ? undefined : filePath;
}

export async function askWhatToOpen(
  window: BrowserWindow,
  kind: 'file' | 'folder',
): Promise<string | undefined> {
  return (
    await dialog.showOpenDialog(window, {
      properties: kind === 'file' ? ['openFile'] : ['openDirectory', 'createDirectory'],
    })
  ).filePaths[0];
}
