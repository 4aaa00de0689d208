import { useRef, type ComponentProps, type ReactNode } from 'react';
import { Button } from './Button';

/** For schemes and sealed keys. */
export const MAX_JSON_BYTES = 1024 * 1024;

export interface Upload {
  name: string;
  bytes: Uint8Array<ArrayBuffer>;
}

/** Reads one byte past the limit at most: enough for main to refuse it, and quick however large the file. */
export async function uploadOf(file: File, maxBytes: number): Promise<Upload> {
  const bytes = await file
    .slice(0, maxBytes + 1)
    .arrayBuffer()
    .catch(() => new ArrayBuffer(0));
  return { name: file.name.slice(0, 300), bytes: new Uint8Array(bytes) };
}

/** Opens the system's file dialog. */
export function FileButton({
  onFile,
  ...button
}: ComponentProps<typeof Button> & { onFile(file: File): unknown }): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button {...button} onClick={() => input.current?.click()} />
      <input
        ref={input}
        type="file"
        hidden
        onChange={({ target }) => {
          const file = target.files?.[0];
          if (file) onFile(file);
          // So that choosing the same file again counts as a change.
          target.value = '';
        }}
      />
    </>
  );
}
