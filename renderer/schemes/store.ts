import { asTemplate } from '../../shared/scheme/built-in';
import type { Scheme } from '../../shared/scheme/scheme';
import { problemsOf } from '../../shared/scheme/scheme-schema';
import { currentScheme, mayAct } from '../app/store';
import { call } from '../bridge';
import { useEditor, type Editor } from './state';

export type Path = (string | number)[];
export { useEditor, type EditorTab } from './state';

const MAX_UNDO = 200;

function show(draft: Scheme, history: Pick<Editor, 'past' | 'future' | 'typingIn'>): void {
  const problems = problemsOf(draft);
  useEditor.setState(({ sound, service }) => ({
    ...history,
    draft,
    problems,
    sound: problems.size ? sound : draft,
    service: Math.min(service, draft.services.length - 1),
  }));
  if (mayAct('administrator')) void call('scheme.saveDraft', JSON.stringify(draft));
}

/** Takes up the draft that was left, or else the desk's scheme. */
export async function openEditor(): Promise<void> {
  const saved = mayAct('administrator') ? await call('scheme.draft') : undefined;
  const current = currentScheme();
  const draft =
    saved?.ok && saved.value ? (JSON.parse(saved.value) as Scheme) : current && asTemplate(current);
  if (draft && !useEditor.getState().draft) show(draft, { past: [], future: [] });
}

export function replaceDraft(next: Scheme, typingIn?: string): void {
  const { draft, past, typingIn: before } = useEditor.getState();
  const continues = typingIn !== undefined && typingIn === before;
  show(next, { past: continues || !draft ? past : [...past, draft].slice(-MAX_UNDO), future: [], typingIn });
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value as Record<string | number, unknown> | undefined)?.[key], root);
}

export function setAt(path: Path, value: unknown, { typed = false } = {}): void {
  const next = structuredClone(useEditor.getState().draft!);
  (valueAt(next, path.slice(0, -1)) as Record<string | number, unknown>)[path.at(-1)!] = value;
  replaceDraft(next, typed ? path.join('.') : undefined);
}

export function undo(): void {
  const { draft, past, future } = useEditor.getState();
  if (past.length)
    show(past.at(-1)!, { past: past.slice(0, -1), future: [draft!, ...future], typingIn: undefined });
}

export function redo(): void {
  const { draft, past, future } = useEditor.getState();
  if (future.length)
    show(future[0]!, { past: [...past, draft!], future: future.slice(1), typingIn: undefined });
}
