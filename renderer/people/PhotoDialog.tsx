import { useState, type ReactNode } from 'react';
import type { HolderRef } from '../../shared/ipc/people/types';
import { call } from '../bridge';
import { FormDialog, useForm } from '../components/form';
import { PhotoPicker } from './PhotoPicker';

export function PhotoDialog({
  holder: { id, revision },
  onClose,
}: {
  holder: HolderRef;
  onClose(): void;
}): ReactNode {
  const form = useForm({});
  const [photo, setPhoto] = useState<string>();
  return (
    <FormDialog
      title="Photo"
      action="Use this photo"
      wide
      incomplete={!photo}
      form={form}
      send={() => call('holders.setPhoto', { holder: { id, revision }, photo })}
      onClose={onClose}
    >
      <PhotoPicker onChange={setPhoto} />
    </FormDialog>
  );
}
