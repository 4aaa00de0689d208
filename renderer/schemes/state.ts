// Apart from store.ts, so that the window can start without the schemas that check a draft.
import { create } from 'zustand';
import type { OneLanguage } from '../../shared/paper/texts';
import type { Scheme } from '../../shared/scheme/scheme';

export type EditorTab = 'scheme' | 'services' | 'record' | 'face' | 'memory' | 'bytes' | 'versions';

export interface Editor {
  /** The last change did not reach the register. */
  isUnsaved?: boolean;
  /** May break any rule while it is being typed. */
  draft?: Scheme;
  /** All that stands in the way of publishing, placeholders included. */
  problems: Map<string, string>;
  /** The latest draft that broke no rule of the format: what the budget and the preview show. */
  sound?: Scheme;
  past: Scheme[];
  future: Scheme[];
  /** The field last typed in, so that a run of keystrokes is one step to undo. */
  typingIn?: string;
  tab: EditorTab;
  service: number;
  wordingIn: OneLanguage;
}

export const useEditor = create<Editor>(() => ({
  problems: new Map(),
  past: [],
  future: [],
  tab: 'scheme',
  service: 0,
  wordingIn: 'en',
}));
