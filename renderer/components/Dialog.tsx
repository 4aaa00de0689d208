import './Dialog.css';
import { useEffect, useId, useRef, type ReactNode } from 'react';
import { Button } from './Button';
import { PlainForm } from './PlainForm';

interface Props {
  title: string;
  /** Names the act that the dialog's button does. With none, it can only be closed. */
  action: string | undefined;
  /** Names the other button, where “Cancel” would be ambiguous. */
  dismiss?: string;
  danger?: boolean;
  /** Its button may have the focus at first. Any other dialog's could be pressed by a stray Enter. */
  harmless?: boolean;
  disabled?: boolean;
  wide?: boolean;
  onAction(): unknown;
  onClose(): void;
  children: ReactNode;
}

export function Dialog({
  title,
  action,
  dismiss = 'Cancel',
  danger,
  harmless,
  disabled,
  wide,
  onAction,
  onClose,
  children,
}: Props): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    if (!dialog.current?.open) dialog.current?.showModal();
    const action = dialog.current?.querySelector('button[type=submit]');
    if (!harmless && document.activeElement === action) (action?.nextElementSibling as HTMLElement).focus();
    return () => opener?.focus();
  }, [harmless]);
  return (
    <dialog
      ref={dialog}
      className={wide ? 'dialog dialog-wide' : 'dialog'}
      aria-labelledby={id}
      onClose={onClose}
    >
      <PlainForm onSubmit={action ? onAction : onClose}>
        <h2 id={id}>{title}</h2>
        {children}
        <div className="row">
          {action && (
            <Button kind={danger ? 'danger' : 'primary'} type="submit" disabled={disabled}>
              {action}
            </Button>
          )}
          <Button onClick={onClose}>{dismiss}</Button>
        </div>
      </PlainForm>
    </dialog>
  );
}
