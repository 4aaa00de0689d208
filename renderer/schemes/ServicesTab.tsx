import { ArrowUp, Plus, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { namedField } from '../../shared/holder/cardholder';
import { toCardText } from '../../shared/holder/text';
import {
  isOpenText,
  isPrivate,
  isUnique,
  type Item,
  type Scheme,
  type Service,
} from '../../shared/scheme/scheme';
import { LONGEST_LABEL } from '../../shared/scheme/scheme-shape';
import { counted } from '../../shared/words';
import { useAnswer, useShell } from '../app/store';
import { Button, IconButton } from '../components/Button';
import { Explained } from '../components/Explained';
import { Panel } from '../components/layout';
import { Notice, ToneIcon } from '../components/status';
import { newItem, newService, SERVICE_AIDS } from './additions';
import { asCode, ChoiceList, Count, OneOf, orNothing, Text, Tick } from './bound';
import { ProviderFiles } from './ProviderFiles';
import { append, labelFollows, renameItem, renameService, setAt, useEditor, type Path } from './store';

const FORMATS = [
  ['ascii', 'Text'],
  ['bcd', 'Digits'],
  ['date', 'Date'],
] as const;
const STORAGE = [
  ['free-access', 'Free Access File'],
  ['own-file', 'Own file, free'],
  ['pin', 'Own file, behind the PIN'],
] as const;

const SOURCES = [
  [undefined, 'Typed for this item'],
  ['title', 'Their title'],
  ['addressLines', 'Their street'],
  ['town', 'Their town'],
  ['email', 'Their email'],
  ['phone', 'Their phone'],
  ['language', 'Their language'],
] as const;

/** The services of every version, since cards of any may be in use. */
function useEverPublished(): Service[] {
  const id = useEditor((state) => state.draft!.id);
  const inUse = useShell(({ app }) => app.schemes.find((scheme) => scheme.id === id));
  const [versions = []] = useAnswer('scheme.versions', id);
  return [...(inUse?.services ?? []), ...versions.flatMap(({ scheme }) => scheme.services)];
}

function followingHint({ name }: Service): string {
  return toCardText(name).trim().length > LONGEST_LABEL
    ? `The name has been cut to ${LONGEST_LABEL} characters. Edit this if it reads badly.`
    : 'Follows the name until you edit it.';
}

function ItemOptions({ service, item, path }: { service: Service; item: Item; path: Path }): ReactNode {
  const hasProblem = useEditor(({ problems }) =>
    [...problems.keys()].some((key) => /choices|from/.test(key) && key.startsWith(`${path.join('.')}.`)),
  );
  return (
    <div className="field-wide stack tight">
      {isPrivate(service) && isOpenText(item) && !item.retired && (
        <Notice
          tone="warn"
          title="Any phone can read what is typed here. Give it a list of choices, or put it behind the PIN."
        />
      )}
      <details open={hasProblem || undefined}>
        <summary>
          {item.choices ? counted(item.choices.length, 'choice') : 'Choices'} and other options
        </summary>
        <div className="field-grid">
          <ChoiceList path={[...path, 'choices']} label="List of choices" />
          <div className="stack tight">
            <OneOf path={[...path, 'from']} label="Filled with" options={SOURCES} />
            {item.choices && <Tick path={[...path, 'several']} label="More than one can be chosen" />}
            <Tick
              path={[...path, 'unique']}
              otherwise={isUnique(item)}
              label="Warn if two people have the same"
            />
            <Tick path={[...path, 'retired']} label="No longer ask for it on the form" />
          </div>
        </div>
      </details>
    </div>
  );
}

function Items({ service, path }: { service: Service; path: Path }): ReactNode {
  const { items } = service;
  const published = {
    items: useEverPublished().flatMap(({ id, items }) => (id === service.id ? items : [])),
  };
  const add = (
    <Button small icon={Plus} onClick={() => append(path, newItem(service, published), 'name')}>
      Add an item
    </Button>
  );
  return (
    <Panel title="Items" actions={add}>
      {!items.length && (
        <p className="muted">With no items, the service says only that the cardholder has it.</p>
      )}
      {items.map((item, at) => (
        <div key={at} className="editor-row item" role="group" aria-label={`Item ${at + 1}`}>
          <Text path={[...path, at, 'tag']} label="Tag" tidy={asCode} />
          <Text
            path={[...path, at, 'name']}
            label="Name on the form"
            onChange={(name) => renameItem([...path, at], name)}
          />
          <OneOf path={[...path, at, 'format']} label="Format" options={FORMATS} />
          <Count path={[...path, at, 'maxLength']} label="Maximum length" disabled={item.format === 'date'} />
          <IconButton
            icon={Trash2}
            label="Remove this item"
            onClick={() => setAt(path, items.toSpliced(at, 1))}
          />
          <div className="item-flags">
            <Tick path={[...path, at, 'required']} label="Required" />
            <Tick path={[...path, at, 'local']} label="Local tag" />
          </div>
          <OneOf path={[...path, at, 'storage']} label="Kept in" options={STORAGE} />
          <Text path={[...path, at, 'default']} label="Default" tidy={orNothing} />
          <Count
            path={[...path, at, 'fileSize']}
            label="File size"
            disabled={item.storage === 'free-access'}
          />
          <IconButton
            icon={ArrowUp}
            label="Move this item up"
            disabled={!at}
            onClick={() => setAt(path, items.toSpliced(at - 1, 2, item, items[at - 1]!))}
          />
          {!namedField(service, item) && <ItemOptions service={service} item={item} path={[...path, at]} />}
        </div>
      ))}
    </Panel>
  );
}

function ServiceForm({ draft: { services }, at }: { draft: Scheme; at: number }): ReactNode {
  const service = services[at]!;
  const isCcda = at === 0;
  const path = (key: string): Path => ['services', at, key];
  const aids = (isCcda ? [service.aid] : SERVICE_AIDS).map((aid) => {
    const user = services.find((other) => other !== service && other.aid === aid);
    return [aid, user ? `${aid} (${user.name})` : aid] as const;
  });
  const remove = !isCcda && (
    <Button small kind="quiet" icon={Trash2} onClick={() => setAt(['services'], services.toSpliced(at, 1))}>
      Remove this service
    </Button>
  );
  return (
    <>
      <Panel title={isCcda ? 'CCDA, on every card' : 'Service'} actions={remove}>
        <p className="muted">
          <Explained>
            A terminal looks a USID up in the Service Directory to find its AID, then a tag in the index to
            find its file.
          </Explained>
        </p>
        <div className="field-grid three">
          <Text path={path('name')} label="Name" onChange={(name) => renameService(at, name)} />
          <Text
            path={path('label')}
            label="Label on the chip"
            hint={labelFollows(service, at) ? followingHint(service) : undefined}
          />
          <Text path={path('id')} label="Name in files" disabled={isCcda} />
          <Text path={path('usid')} label="USID" tidy={asCode} disabled={isCcda} />
          <OneOf path={path('aid')} label="AID" options={aids} disabled={isCcda} />
          <Count path={path('indexCapacity')} label="Index records" />
          <OneOf
            path={path('key')}
            label="Written under"
            options={[
              ['scheme', 'The scheme’s key'],
              ['proprietary', 'Its own key'],
            ]}
            disabled={isCcda}
          />
          <OneOf
            path={path('cipher')}
            label="Cipher"
            options={[
              ['3des', '3DES'],
              ['aes', 'AES'],
            ]}
            disabled={isCcda}
          />
          <Count
            path={path('fileSize')}
            label="Free Access File size"
            hint={service.fileSize < 128 ? 'The standard advises 128 or more.' : undefined}
          />
          {!isCcda && (
            <>
              <Text path={path('welshName')} label="Name in Welsh (optional)" tidy={orNothing} />
              <Count path={path('youngest')} label="Minimum age (optional)" optional />
              <Count path={path('oldest')} label="Maximum age (optional)" optional />
            </>
          )}
        </div>
        {!isCcda && (
          <Tick
            path={path('private')}
            otherwise={isPrivate(service)}
            label="Private"
            hint="It is kept off letters and the service point, and out of exports to other systems."
          />
        )}
        {!isCcda && (
          <Tick
            path={path('local')}
            label="Local USID"
            hint="Our own choice, not one that LASSeO has published: other councils’ terminals may not know it."
          />
        )}
      </Panel>
      <Items service={service} path={path('items')} />
      <ProviderFiles service={service} path={path('files')} />
    </>
  );
}

/** Stays usable for those who may only look. */
export function ServicePicker({ draft, editable }: { draft: Scheme; editable: boolean }): ReactNode {
  const { service: chosen, problems } = useEditor();
  const published = { services: useEverPublished() };
  const add = (): void => {
    append(['services'], newService(draft, published), 'name');
    useEditor.setState({ service: draft.services.length });
  };
  return (
    <div className="service-picker" role="group" aria-label="Services">
      {draft.services.map(({ name }, at) => (
        <Button
          key={at}
          small
          kind={at === chosen ? 'primary' : 'secondary'}
          aria-pressed={at === chosen}
          onClick={() => useEditor.setState({ service: at })}
        >
          {name || 'Unnamed'}
          {[...problems.keys()].some((key) => key.startsWith(`services.${at}.`)) && (
            <>
              <ToneIcon tone="bad" />
              <span className="visually-hidden">has a problem</span>
            </>
          )}
        </Button>
      ))}
      <Button
        small
        kind="quiet"
        icon={Plus}
        disabled={!editable || draft.services.length > SERVICE_AIDS.length}
        onClick={add}
      >
        Add a service
      </Button>
    </div>
  );
}

export function ServicesTab({ draft }: { draft: Scheme }): ReactNode {
  const at = useEditor((state) => state.service);
  return <ServiceForm key={at} draft={draft} at={at} />;
}
