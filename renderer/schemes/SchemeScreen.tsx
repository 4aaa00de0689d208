import { Download, FolderOpen, Redo2, Undo2 } from 'lucide-react';
import { useEffect, useMemo, useState, type ReactNode } from 'react';
import { explainCard } from '../../shared/inspect/tree';
import type { Review } from '../../shared/ipc/schemes/types';
import { asTemplate, BUILT_IN_SCHEMES, builtInScheme } from '../../shared/scheme/built-in';
import { specimenImage } from '../../shared/scheme/outlook';
import type { Scheme } from '../../shared/scheme/scheme';
import { schemeSchema } from '../../shared/scheme/scheme-schema';
import { announceSaved, ask, mayAct, useShell } from '../app/store';
import { Button, IconButton } from '../components/Button';
import { ByteView } from '../components/bytes/ByteView';
import { FileButton, MAX_JSON_BYTES, uploadOf } from '../components/FileButton';
import { Page } from '../components/layout';
import { MenuButton } from '../components/MenuButton';
import { Tabs } from '../components/Tabs';
import { BudgetTab } from './BudgetTab';
import { FacePreview, FaceTab } from './FaceTab';
import { GeneralTab } from './GeneralTab';
import { Glance } from './Glance';
import { saveSheetAsPdf } from './IntegratorSheet';
import { PreviewFindings } from './PreviewFindings';
import { Problems } from './Problems';
import { PublishDialog } from './PublishDialog';
import { RecordTab } from './RecordTab';
import { ServicePicker, ServicesTab } from './ServicesTab';
import { openEditor, redo, replaceDraft, undo, useEditor, type EditorTab } from './store';
import { VersionsTab } from './VersionsTab';
import './scheme.css';

function Preview({ scheme, editable }: { scheme: Scheme; editable: boolean }): ReactNode {
  const card = useMemo(() => explainCard(specimenImage(scheme, 'typical'), [scheme]), [scheme]);
  return (
    <div className="scheme-preview">
      <PreviewFindings scheme={scheme} canFix={editable} />
      <ByteView card={card} />
    </div>
  );
}

function onUndoKey(event: KeyboardEvent): void {
  const key = (event.ctrlKey || event.metaKey) && !event.altKey ? event.key.toLowerCase() : '';
  // A dialog is about the draft as it stands.
  if ((key !== 'z' && key !== 'y') || document.querySelector('dialog[open]')) return;
  event.preventDefault();
  (key === 'y' || event.shiftKey ? redo : undo)();
}

async function importFile(file: File): Promise<void> {
  const scheme = await ask('scheme.import', await uploadOf(file, MAX_JSON_BYTES));
  if (scheme) replaceDraft(scheme);
}

/** Parsing puts the members in one order. */
const canonical = (scheme: Scheme): string =>
  JSON.stringify(schemeSchema.safeParse({ ...scheme, version: 1 }).data);

function standing(draft: Scheme, published: Scheme | undefined, changed: boolean, editable: boolean): string {
  if (!editable) return `${draft.name}, version ${draft.version}. Only an administrator can change it.`;
  if (!published)
    return builtInScheme(draft.id)?.name === draft.name
      ? 'Begun from a built-in scheme. Give it a name of your own, then publish it.'
      : 'Not published here yet.';
  return `${published.name}, version ${published.version}${changed ? `, with changes that are ${useEditor.getState().isUnsaved ? 'not saved yet, since the register cannot be reached' : 'saved but not published'}` : ', as published'}.`;
}

export function SchemeScreen(): ReactNode {
  const schemes = useShell((state) => state.app.schemes);
  const { draft, sound, problems, past, future, tab } = useEditor();
  const [publishing, setPublishing] = useState<{ draft: Scheme; review: Review }>();
  const [reviewing, setReviewing] = useState(false);
  useEffect(() => {
    void openEditor();
    window.addEventListener('keydown', onUndoKey);
    return () => window.removeEventListener('keydown', onUndoKey);
  }, []);
  if (!draft)
    return <Page title="Scheme" lead={!schemes.length && 'No scheme has been published on this desk.'} />;

  const isSound = sound === draft;
  const editable = mayAct('administrator');
  const own = schemes.filter(({ id }) => !builtInScheme(id));
  const published = own.find(({ id }) => id === draft.id);
  const changed = !published || canonical(published) !== canonical(draft);
  const openable = [
    ...own.map((scheme) => [scheme.name, scheme] as const),
    ...(editable ? BUILT_IN_SCHEMES : []).map(
      (scheme) => [`New, from ${scheme.name}`, asTemplate(scheme)] as const,
    ),
  ];

  const startPublishing = async (): Promise<void> => {
    if (reviewing) return;
    setReviewing(true);
    const review = await ask('scheme.review', draft);
    setReviewing(false);
    if (review) setPublishing({ draft, review });
  };
  const actions = editable && (
    <>
      <IconButton icon={Undo2} label="Undo" disabled={!past.length} onClick={undo} />
      <IconButton icon={Redo2} label="Redo" disabled={!future.length} onClick={redo} />
      <Button kind="primary" disabled={problems.size > 0 || !changed} onClick={startPublishing}>
        {reviewing ? 'Counting cards…' : 'Publish'}
      </Button>
    </>
  );
  const files = (
    <div className="row scheme-actions">
      <MenuButton label="Open" items={openable.map(([name, scheme]) => [name, () => replaceDraft(scheme)])} />
      {editable && (
        <FileButton small icon={FolderOpen} onFile={importFile}>
          Import
        </FileButton>
      )}
      <Button
        small
        icon={Download}
        disabled={!isSound || !mayAct('supervisor')}
        onClick={() => announceSaved(ask('scheme.export', draft))}
      >
        Export
      </Button>
      {isSound && (
        <MenuButton
          label="Integrator sheet"
          items={[
            ['As PDF', () => saveSheetAsPdf(draft, changed)],
            ['As JSON', () => announceSaved(ask('scheme.exportSheet', draft))],
          ]}
        />
      )}
    </div>
  );
  const editing = (form: ReactNode, above?: ReactNode, Side = Glance): ReactNode => (
    <div className="editor">
      <div className="stack">
        {above}
        <fieldset className="stack" disabled={!editable}>
          {form}
        </fieldset>
      </div>
      <div className="stack editor-side" role="group" aria-label="Checks and preview" tabIndex={0}>
        <Problems />
        {sound && <PreviewFindings scheme={sound} canFix={editable && isSound} />}
        {sound && <Side scheme={sound} />}
      </div>
    </div>
  );
  const whenSound = (view: ReactNode): ReactNode =>
    isSound ? view : <Problems before="this can be shown" />;

  return (
    <Page title="Scheme" lead={standing(draft, published, changed, editable)} actions={actions} fill>
      <Tabs<EditorTab>
        label="Parts of the scheme"
        selected={tab}
        onSelect={(id) => useEditor.setState({ tab: id })}
        extra={files}
        tabs={[
          { id: 'scheme', name: 'General', content: editing(<GeneralTab draft={draft} />) },
          {
            id: 'services',
            name: 'Services',
            content: editing(
              <ServicesTab draft={draft} />,
              <ServicePicker draft={draft} editable={editable} />,
            ),
          },
          { id: 'record', name: 'Record', content: editing(<RecordTab draft={draft} />) },
          {
            id: 'face',
            name: 'Card and letters',
            content: editing(<FaceTab draft={draft} />, undefined, FacePreview),
          },
          {
            id: 'memory',
            name: 'Memory budget',
            content: whenSound(<BudgetTab scheme={draft} editable={editable} />),
          },
          { id: 'bytes', name: 'Bytes', content: whenSound(<Preview scheme={draft} editable={editable} />) },
          {
            id: 'versions',
            name: 'Versions',
            content: <VersionsTab key={published?.version} id={draft.id} />,
          },
        ]}
      />
      {publishing && <PublishDialog {...publishing} onClose={() => setPublishing(undefined)} />}
    </Page>
  );
}
