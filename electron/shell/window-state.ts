import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { app, screen, type BrowserWindow, type Rectangle } from 'electron';
import * as z from 'zod/mini';

const stateSchema = z.object({
  bounds: z.object({
    x: z.int(),
    y: z.int(),
    width: z.int().check(z.minimum(1)),
    height: z.int().check(z.minimum(1)),
  }),
  maximised: z.boolean(),
  zoom: z.number().check(z.minimum(0.25), z.maximum(5)),
});
type WindowState = Omit<z.infer<typeof stateSchema>, 'bounds'> & { bounds: Partial<Rectangle> };

const statePath = (): string => join(app.getPath('userData'), 'window-state.json');

/** The screen that it was on may have been unplugged since. */
function onScreen({ x, y, width, height }: Rectangle): Rectangle {
  const room = screen.getDisplayMatching({ x, y, width, height }).workArea;
  const size = { width: Math.min(width, room.width), height: Math.min(height, room.height) };
  return {
    ...size,
    x: Math.max(room.x, Math.min(x, room.x + room.width - size.width)),
    y: Math.max(room.y, Math.min(y, room.y + room.height - size.height)),
  };
}

export function recallWindowState(): WindowState {
  try {
    const state = stateSchema.parse(JSON.parse(readFileSync(statePath(), 'utf8')));
    return { ...state, bounds: onScreen(state.bounds) };
  } catch {
    const { width, height } = screen.getPrimaryDisplay().workAreaSize;
    return {
      bounds: { width: Math.min(1440, width), height: Math.min(900, height) },
      maximised: false,
      zoom: 1,
    };
  }
}

export function keepWindowState(window: BrowserWindow): void {
  window.on('close', () => {
    try {
      const state = {
        bounds: window.getNormalBounds(),
        maximised: window.isMaximized(),
        zoom: window.webContents.getZoomFactor(),
      };
      writeFileSync(statePath(), JSON.stringify(state));
    } catch {
      // Where the window stood is not worth keeping it open for.
    }
  });
}
