import { FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { messageOf } from '../../shared/errors';
import type { Scheme } from '../../shared/scheme/scheme';
import { specimenHolder } from '../../shared/scheme/specimen';
import { toast } from '../app/store';
import { Button } from '../components/Button';
import { TextArea, TextField } from '../components/fields';
import { FileButton } from '../components/FileButton';
import { Panel } from '../components/layout';
import { asLogo, openPicture } from '../components/pictures';
import { CardFace } from '../printing/CardFace';
import { setAt, useEditor } from './store';

export function FaceTab({ draft: { face } }: { draft: Scheme }): ReactNode {
  const letterProblem = useEditor(({ problems }) => problems.get('face.letter'));
  const colour = (field: 'background' | 'ink', label: string): ReactNode => (
    <TextField
      label={label}
      type="color"
      value={face[field].toLowerCase()}
      onChange={(value) => setAt(['face', field], value.toUpperCase(), { typed: true })}
    />
  );
  const chooseLogo = (file: File): Promise<void> =>
    openPicture(file).then(
      (picture) => setAt(['face', 'logo'], asLogo(picture)),
      (error) => toast('bad', messageOf(error)),
    );
  return (
    <Panel title="Card face and letter">
      <div className="field-grid">
        {colour('background', 'Background')}
        {colour('ink', 'Lettering')}
      </div>
      <div className="row">
        <FileButton icon={FolderOpen} onFile={chooseLogo}>
          Choose a logo
        </FileButton>
        {face.logo && (
          <Button kind="quiet" onClick={() => setAt(['face', 'logo'], undefined)}>
            Remove the logo
          </Button>
        )}
      </div>
      <TextArea
        label="Your own paragraph in the letter"
        hint="Such as where the card can be used, and how to reach you."
        error={letterProblem}
        value={face.letter}
        onChange={(text) => setAt(['face', 'letter'], text, { typed: true })}
      />
    </Panel>
  );
}

export function FacePreview({ scheme }: { scheme: Scheme }): ReactNode {
  return <CardFace scheme={scheme} holder={specimenHolder(scheme, 'typical')} />;
}
