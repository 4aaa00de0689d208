import { useState, type ReactNode } from 'react';
import { Failure, reportOf, type FailureCode, type FailureReport } from '../../shared/errors';
import { SHORTEST_PASSPHRASE } from '../../shared/ipc/access';
import type { Answer } from '../../shared/ipc/contract';
import { Dialog } from './Dialog';
import { TextField } from './fields';
import { Notice } from './status';

export interface Form<Values> {
  values: Values;
  busy: boolean;
  bind(field: keyof Values & string): { value: string; error?: string; onChange(value: string): void };
  set(values: Partial<Values>): void;
  /** Sends the form, keeping any failure to show. Undefined if it failed. */
  submit<T>(send: (values: Values) => Promise<Answer<T>>): Promise<{ value: T } | undefined>;
  /** The failure, unless it is shown beside a field already. */
  failure: ReactNode;
  failureCode?: FailureCode;
  clearFailure(): void;
}

/** A short form of text fields. One with `passphraseAgain` is not sent until it matches `passphrase`. */
export function useForm<Values extends Record<string, string>>(initial: Values): Form<Values> {
  const [values, setValues] = useState(initial);
  const [failure, setFailure] = useState<FailureReport>();
  const [busy, setBusy] = useState(false);
  const set = (changes: Partial<Values>): void => setValues((now) => ({ ...now, ...changes }));
  const besideField = failure?.problems.some(({ field }) => field in values);
  return {
    values,
    busy,
    set,
    failureCode: failure?.code,
    clearFailure: () => setFailure(undefined),
    bind: (field) => ({
      value: values[field]!,
      error: failure?.problems.find((problem) => problem.field === field)?.message,
      onChange: (value) => set({ [field]: value } as Partial<Values>),
    }),
    async submit(send) {
      if ('passphraseAgain' in values && values.passphraseAgain !== values.passphrase) {
        const message = 'The two passphrases must be the same';
        setFailure(reportOf(new Failure('bad-input', message, [{ field: 'passphraseAgain', message }])));
        return undefined;
      }
      setBusy(true);
      const answer = await send(values);
      setBusy(false);
      setFailure(answer.ok ? undefined : answer.failure);
      return answer.ok ? answer : undefined;
    },
    failure:
      failure &&
      (besideField ? (
        <p className="visually-hidden" role="alert">
          {failure.message}
        </p>
      ) : (
        <Notice tone="bad" title={failure.message} />
      )),
  };
}

export const NEW_PASSPHRASE = { passphrase: '', passphraseAgain: '' };

export function NewPassphrase({
  form,
  label = 'Passphrase',
}: {
  form: Pick<Form<typeof NEW_PASSPHRASE>, 'bind'>;
  label?: string;
}): ReactNode {
  return (
    <>
      <TextField
        label={label}
        type="password"
        hint={`At least ${SHORTEST_PASSPHRASE} characters. Three unrelated words will do.`}
        {...form.bind('passphrase')}
      />
      <TextField label={`${label} again`} type="password" {...form.bind('passphraseAgain')} />
    </>
  );
}

interface FormDialogProps<Values, T> {
  title: string;
  action: string;
  dismiss?: string;
  danger?: boolean;
  harmless?: boolean;
  wide?: boolean;
  incomplete?: boolean;
  form: Form<Values>;
  send(values: Values): Promise<Answer<T>>;
  onDone?(value: T): unknown;
  onClose(): void;
  children: ReactNode;
}

/** Closes when what it sends succeeds. */
export function FormDialog<Values, T>({
  form,
  send,
  onDone,
  incomplete,
  children,
  ...dialog
}: FormDialogProps<Values, T>): ReactNode {
  const act = async (): Promise<void> => {
    const sent = await form.submit(send);
    if (!sent) return;
    dialog.onClose();
    onDone?.(sent.value);
  };
  return (
    <Dialog {...dialog} disabled={form.busy || incomplete} onAction={act}>
      {form.failure}
      {children}
    </Dialog>
  );
}
