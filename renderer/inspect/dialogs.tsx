import { useState, type ReactNode } from 'react';
import { parsePastedHex } from '../../shared/inspect/pasted-hex';
import { Dialog } from '../components/Dialog';
import { TextArea, TextField } from '../components/fields';
import { readWithPin, show, useInspect } from './store';

export function PasteDialog({ onClose }: { onClose(): void }): ReactNode {
  const [text, setText] = useState('');
  const [error, setError] = useState<string>();
  const decode = (): void => {
    const parsed = parsePastedHex(text);
    if ('problem' in parsed) return setError(parsed.problem);
    show({ kind: 'bytes', bytes: parsed.value }, 'bytes');
    onClose();
  };
  return (
    <Dialog title="Decode hex as TLV" action="Decode" wide onAction={decode} onClose={onClose}>
      <TextArea
        label="Hex"
        hint="Spaces, colons, commas, line breaks and 0x are all fine."
        error={error}
        value={text}
        onChange={setText}
      />
    </Dialog>
  );
}

export function PinDialog({ onClose }: { onClose(): void }): ReactNode {
  const [pin, setPin] = useState('');
  const [error, setError] = useState<string>();
  const reading = useInspect((state) => state.reading);
  const open = async (): Promise<void> => {
    const problem = await readWithPin(pin);
    setPin('');
    if (problem) setError(problem);
    else onClose();
  };
  return (
    <Dialog
      title="Ask the cardholder to type their PIN"
      action={reading ? 'Reading…' : 'Open the items'}
      disabled={reading}
      onAction={open}
      onClose={onClose}
    >
      <TextField
        label="PIN"
        type="password"
        inputMode="numeric"
        hint="It is used once, and not kept."
        error={error}
        value={pin}
        onChange={setPin}
      />
    </Dialog>
  );
}
