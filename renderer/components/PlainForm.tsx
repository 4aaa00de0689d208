import type { ReactNode } from 'react';

/** Enter submits it, and the checking is ours, not the browser's. */
export function PlainForm({ onSubmit, children }: { onSubmit(): unknown; children: ReactNode }): ReactNode {
  return (
    <form
      className="stack"
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}
