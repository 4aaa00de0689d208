// Apart from store.ts, so that the window can start without the schemas that check a draft.
import { create } from 'zustand';
import type { Scheme } from '../../shared/scheme/scheme';

export type EditorTab = 'scheme' | 'services' | 'record' | 'face' | 'memory' | 'bytes' | 'versions';

export interface Editor {
  /** May break any rule while it is being typed. */
  draft?: Scheme;
  problems: Map<string, string>;
  /** The latest draft that had no problems: what the budget and the preview show. */
  sound?: Scheme;
  past: Scheme[];
  future: Scheme[];
  /** The field last typed in, so that a run of keystrokes is one step to undo. */
  typingIn?: string;
  tab: EditorTab;
  service: number;
}

export const useEditor = create<Editor>(() => ({
  problems: new Map(),
  past: [],
  future: [],
  tab: 'scheme',
  service: 0,
}));
