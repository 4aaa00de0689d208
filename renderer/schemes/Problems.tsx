import type { ReactNode } from 'react';
import type { Scheme } from '../../shared/scheme/scheme';
import { capitalised } from '../../shared/words';
import { Button } from '../components/Button';
import { inputId, Notice } from '../components/status';
import { useEditor } from './store';

const MAX_LISTED = 4;

/** Those members of a scheme whose own names would mean little to its administrator. */
const FIELD_NAMES: Record<string, string> = {
  aid: 'AID',
  content: 'contents of a scheme file',
  desfire: 'DESFire spec version',
  directoryCapacity: 'directory records',
  fileSize: 'file size',
  first: 'first card number',
  id: 'name in files',
  indexCapacity: 'index records',
  last: 'last card number',
  maxLength: 'longest',
  servicesAndData: 'data spec version',
  size: 'size of a scheme file',
  usid: 'USID',
  validityMonths: 'months that a card is valid',
};

/** A provider's file has members of the same names, which mean something else. */
const FILE_FIELD_NAMES: Record<string, string> = {
  id: 'file',
  size: 'size in bytes',
  upper: 'highest balance',
  lower: 'lowest balance',
};

function placeOf(draft: Scheme, key: string): string {
  const path = key.split('.');
  const service = path[0] === 'services' ? draft.services[Number(path[1])] : undefined;
  const member = path.findLast((part) => !/^\d+$/.test(part)) ?? '';
  const field =
    (path[2] === 'files' ? FILE_FIELD_NAMES : FIELD_NAMES)[member] ??
    member.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return capitalised(
    [service?.name, (path[2] === 'files' ? service?.files : service?.items)?.[Number(path[3])]?.name, field]
      .filter(Boolean)
      .join(', '),
  );
}

function goToProblem(key: string): void {
  const [first, at] = key.split('.');
  useEditor.setState(
    first === 'services' && at
      ? { tab: 'services', service: Number(at) }
      : {
          tab:
            first === 'face' ? 'face' : first === 'fields' || first === 'guardianUnder' ? 'record' : 'scheme',
        },
  );
  // The field may not exist until its tab has been drawn.
  requestAnimationFrame(() => document.getElementById(inputId(key))?.focus());
}

export function Problems({ before = 'publishing' }: { before?: string }): ReactNode {
  const { draft, problems } = useEditor();
  if (!problems.size) return null;
  return (
    <Notice tone="warn" title={`${problems.size} to fix before ${before}`}>
      {[...problems]
        .reverse()
        .slice(0, MAX_LISTED)
        .map(([key, message]) => (
          <span key={key} className="small">
            <Button kind="link" onClick={() => goToProblem(key)}>
              {placeOf(draft!, key)}: {message}
            </Button>
          </span>
        ))}
    </Notice>
  );
}
