import { asTemplate } from '../../shared/scheme/built-in';
import { isUnique, type Item, type Scheme, type Service } from '../../shared/scheme/scheme';
import { problemsOf } from '../../shared/scheme/scheme-schema';
import { isPlaceholder, labelFor, unfinishedIn } from '../../shared/scheme/unfinished';
import { currentScheme, mayAct, useShell } from '../app/store';
import { call } from '../bridge';
import { inputId } from '../components/status';
import { useEditor, type Editor } from './state';

export type Path = (string | number)[];
export { useEditor, type EditorTab } from './state';

const MAX_UNDO = 200;

let isSaving = false;

/** One save at a time, of the latest draft: a scheme with artwork is large, and a branch's line is slow. */
async function saveDraft(): Promise<void> {
  if (isSaving) return;
  isSaving = true;
  for (
    let saved: Scheme | undefined, draft;
    (draft = useEditor.getState().draft) && draft !== saved;
    saved = draft
  )
    useEditor.setState({ isUnsaved: !(await call('scheme.saveDraft', JSON.stringify(draft))).ok });
  isSaving = false;
}

useShell.subscribe(({ returns }, before) => {
  if (returns !== before.returns && useEditor.getState().isUnsaved) void saveDraft();
});

function show(draft: Scheme, history: Pick<Editor, 'past' | 'future' | 'typingIn'>): void {
  const broken = problemsOf(draft);
  const problems = new Map([...[...unfinishedIn(draft)].reverse(), ...broken]);
  useEditor.setState(({ sound, service }) => ({
    ...history,
    draft,
    problems,
    sound: broken.size ? sound : draft,
    service: Math.min(service, draft.services.length - 1),
  }));
  if (mayAct('administrator')) void saveDraft();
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

export function labelFollows({ name, label }: Service, at: number): boolean {
  return at > 0 && (label === labelFor(name) || isPlaceholder(label));
}

/** What follows a name is judged by this, since a name passes through others as it is typed. */
function beforeTyping(field: string): Scheme {
  const { draft, past, typingIn } = useEditor.getState();
  return (typingIn === field && past.at(-1)) || draft!;
}

export function renameService(at: number, name: string): void {
  const { draft } = useEditor.getState();
  const field = `services.${at}.name`;
  const service = {
    ...draft!.services[at]!,
    name,
    ...(labelFollows(beforeTyping(field).services[at]!, at) && { label: labelFor(name) }),
  };
  replaceDraft({ ...draft!, services: draft!.services.with(at, service) }, field);
}

/** An item that warned of duplicates because of its name goes on doing so under another. */
export function renameItem(path: Path, name: string): void {
  const field = [...path, 'name'].join('.');
  const before = valueAt(beforeTyping(field), path) as Item;
  const draft = structuredClone(useEditor.getState().draft!);
  const item = Object.assign(valueAt(draft, path) as Item, { name, unique: before.unique });
  if (isUnique(before) && !isUnique(item)) item.unique = true;
  if (item.unique === undefined) delete item.unique;
  replaceDraft(draft, field);
}

/** Once it has been drawn. What it holds is selected, ready to be typed over. */
export function focusField(path: Path): void {
  requestAnimationFrame(() => {
    const field = document.getElementById(inputId(path.join('.')));
    field?.focus({ preventScroll: true });
    field?.scrollIntoView({ block: 'center' });
    if (field instanceof HTMLInputElement) field.select();
  });
}

/** Adds to a list in the draft, and goes to the new entry's `field`. */
export function append(path: Path, entry: unknown, field: string): void {
  const list = (valueAt(useEditor.getState().draft, path) ?? []) as unknown[];
  setAt(path, [...list, entry]);
  focusField([...path, list.length, field]);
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
