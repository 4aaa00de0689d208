import { ArrowLeft, ArrowRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Preview } from '../../shared/ipc/issuing/types';
import { Button } from '../components/Button';
import { Columns, Page, Panel } from '../components/layout';
import { useEnter } from '../components/use-enter';
import { PhotoPicker } from '../people/PhotoPicker';
import { CardFace } from '../printing/CardFace';
import { useDesk } from './state';
import { Steps } from './Steps';
import { backToForm, deskScheme } from './store';

export function PhotoStep({ preview }: { preview: Preview }): ReactNode {
  const earlier = useDesk(({ photo, purpose }) => photo ?? purpose?.person.photo);
  const [taken, setTaken] = useState<string>();
  const goOn = (): void =>
    useDesk.setState(({ photo }) => ({ photo: taken ?? photo, step: { name: 'check', preview } }));
  useEnter(goOn);
  return (
    <Page title="Take their photo" actions={<Steps at="Photo" />}>
      <Columns side={<CardFace scheme={deskScheme()} holder={preview.holder} photo={taken ?? earlier} />}>
        <Panel>
          <PhotoPicker onChange={setTaken} />
        </Panel>
        <div className="row form-actions">
          <Button kind="primary" onClick={goOn}>
            {taken ? 'Use this photo' : earlier ? 'Keep their photo' : 'Skip the photo'}{' '}
            <ArrowRight aria-hidden />
          </Button>
          <Button kind="quiet" icon={ArrowLeft} onClick={() => backToForm()}>
            Back
          </Button>
        </div>
      </Columns>
    </Page>
  );
}
