import type { ReactNode } from 'react';
import { needsRespelling } from '../../shared/holder/text';
import type { Preview } from '../../shared/ipc/issuing/types';
import type { OthersLike } from '../../shared/ipc/people/types';
import { Button } from '../components/Button';
import { Notice } from '../components/status';
import { People } from '../people/FindTab';
import { backToForm } from './store';

const MAX_LISTED = 5;

export function ChipSpellings({ respellings }: Pick<Preview, 'respellings'>): ReactNode {
  const changed = respellings.filter(({ typed }) => needsRespelling(typed));
  if (!changed.length) return null;
  const isAccentsOnly = changed.every(({ typed }) => !/[^\P{L}\p{Script=Latin}]/u.test(typed));
  return (
    <Notice
      tone={isAccentsOnly ? 'info' : 'warn'}
      title={isAccentsOnly ? 'Accents removed on the chip' : 'Check the spelling on the chip'}
    >
      {changed.map(({ field, name, typed, onCard }) => (
        <p key={field}>
          “<bdi>{typed}</bdi>” goes on the chip as “{onCard}”.{' '}
          <Button kind="link" onClick={() => backToForm(`chipSpelling.${field}`)}>
            Change the spelling<span className="visually-hidden"> of {name}</span>
          </Button>
        </p>
      ))}
    </Notice>
  );
}

export function OthersLikeThem({
  duplicates = [],
  sharing,
}: Pick<OthersLike, 'sharing'> & Partial<OthersLike>): ReactNode {
  return (
    <>
      {duplicates.length > 0 && (
        <Notice tone="warn" title="This person may be in the register already">
          <p>If one of these is them, open their record instead of making a second one.</p>
          <People people={duplicates.slice(0, MAX_LISTED)} />
        </Notice>
      )}
      {sharing[0] && (
        <Notice tone="warn" title={`${sharing[0].what} belongs to someone else too`}>
          <People people={sharing.slice(0, MAX_LISTED)} />
        </Notice>
      )}
    </>
  );
}
