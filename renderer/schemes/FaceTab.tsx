import { FolderOpen } from 'lucide-react';
import { type ReactNode } from 'react';
import { messageOf } from '../../shared/errors';
import { LANGUAGE_NAMES, LANGUAGES, TEXT_KEYS, TEXTS, type TextKey } from '../../shared/paper/texts';
import { wordingOf } from '../../shared/paper/wording';
import type { Scheme } from '../../shared/scheme/scheme';
import { specimenHolder } from '../../shared/scheme/specimen';
import { toast } from '../app/store';
import { Button } from '../components/Button';
import { SelectField, TextArea } from '../components/fields';
import { FileButton } from '../components/FileButton';
import { Panel } from '../components/layout';
import { asArtwork, asLogo, openPicture } from '../components/pictures';
import { inputId, Notice } from '../components/status';
import { CardBack, CardFace } from '../printing/CardFace';
import { Letter, PinLetter } from '../printing/Letter';
import { saveAsPdf } from '../printing/print';
import { asCode, Text, Tick } from './bound';
import { useEditor } from './state';
import { setAt } from './store';

function Picture({
  field,
  name,
  face,
  prepare,
}: {
  field: 'logo' | 'artwork';
  name: string;
  face: Scheme['face'];
  prepare(picture: ImageBitmap): string;
}): ReactNode {
  const choose = (file: File): Promise<void> =>
    openPicture(file).then(
      (picture) => setAt(['face', field], prepare(picture)),
      (error) => toast('bad', messageOf(error)),
    );
  return (
    <div className="row">
      <FileButton icon={FolderOpen} onFile={choose}>
        Choose {name}
      </FileButton>
      {face[field] && (
        <Button kind="quiet" onClick={() => setAt(['face', field], undefined)}>
          Remove the {field}
        </Button>
      )}
    </div>
  );
}

function Wording({ draft }: { draft: Scheme }): ReactNode {
  const language = useEditor((state) => state.wordingIn);
  const problems = useEditor((state) => state.problems);
  const { texts } = draft.face;
  const change = (key: TextKey, text: string): void =>
    setAt(
      ['face', 'texts'],
      { ...texts, [language]: { ...texts?.[language], [key]: text } },
      { typed: true },
    );
  const languages = (
    <SelectField
      label="Wording in"
      inline
      value={language}
      options={[
        ['en', 'English'],
        ['cy', 'Welsh'],
      ]}
      onChange={(wordingIn) => useEditor.setState({ wordingIn })}
    />
  );
  return (
    <Panel title="Wording" actions={languages}>
      {language === 'cy' && (
        <Notice
          tone="warn"
          title="Our Welsh has not been checked. Have a translator check it before you use it."
        />
      )}
      <p className="small muted">
        {'{scheme} and {sender} are filled in, and in the body of a letter so are {name} and {lastDigits}.'}
      </p>
      <div className="field-grid">
        {TEXT_KEYS.map((key) => (
          <TextArea
            key={key}
            id={inputId(`face.texts.${language}.${key}`)}
            label={TEXTS[key][0]}
            rows={3}
            error={problems.get(`face.texts.${language}.${key}`)}
            value={wordingOf(draft, language, key)}
            onChange={(text) => change(key, text)}
          />
        ))}
      </div>
    </Panel>
  );
}

export function FaceTab({ draft }: { draft: Scheme }): ReactNode {
  const { face } = draft;
  const colour = (field: 'background' | 'ink', label: string): ReactNode => (
    <Text path={['face', field]} label={label} type="color" tidy={asCode} />
  );
  return (
    <>
      <Panel title="Design">
        <div className="field-grid">
          {colour('background', 'Background')}
          {colour('ink', 'Lettering')}
          <Picture field="logo" name="a logo" face={face} prepare={asLogo} />
          <Picture field="artwork" name="background artwork" face={face} prepare={asArtwork} />
          <SelectField
            label="Barcode"
            value={face.barcode ?? 'code128'}
            options={[
              ['code128', 'Code 128'],
              ['codabar', 'Codabar'],
              ['none', 'None'],
            ]}
            onChange={(barcode) => setAt(['face', 'barcode'], barcode)}
          />
          <SelectField
            label="Language, unless they choose"
            value={face.language ?? 'en'}
            options={LANGUAGES.map((language) => [language, LANGUAGE_NAMES[language]])}
            onChange={(language) => setAt(['face', 'language'], language)}
          />
        </div>
        <Tick
          path={['face', 'hasReverse']}
          label="Print the back of the card too"
          hint="It is sent as a second page, so set the card printer to print on both sides."
        />
      </Panel>
      <Wording draft={draft} />
    </>
  );
}

export function FacePreview({ scheme }: { scheme: Scheme }): ReactNode {
  const holder = {
    ...specimenHolder(scheme, 'typical'),
    addressLines: ['Example Street'],
    town: 'Exampleton',
  };
  const both = { scheme, holder: { ...holder, language: 'both' as const } };
  const letters = (
    <>
      <Letter {...both} hasPinLetter />
      <PinLetter {...both} pin="0000" />
    </>
  );
  return (
    <>
      <CardFace scheme={scheme} holder={holder} />
      {scheme.face.hasReverse && <CardBack scheme={scheme} holder={holder} />}
      <Button onClick={() => saveAsPdf('sample-letters', letters)}>Save sample letters as PDF</Button>
    </>
  );
}
