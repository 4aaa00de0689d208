import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { chipName, CHIPS, type ChipId } from '../../shared/card/chips';
import { dataOf, type CardImage, type KeysImage } from '../../shared/card/image';
import { decodeCitizen } from '../../shared/citizen/decode';
import { applicationName, fileName } from '../../shared/inspect/places';
import { placeId } from '../../shared/inspect/tree';
import { counted } from '../../shared/words';

function Keys({ keys }: { keys?: KeysImage }): ReactNode {
  return (
    keys && (
      <span className="small muted">
        <KeyRound aria-hidden /> {keys.versions.filter(Boolean).length} of {keys.count} set
      </span>
    )
  );
}

interface Props {
  image: CardImage;
  /** The finished card, which knows each service's name before it has been written. */
  whole?: CardImage;
  chosen?: string;
  onChoose?(place: string): void;
}

/** Boxes within boxes: the card, its applications and their files. */
export function CardPicture({ image, whole = image, chosen, onChoose }: Props): ReactNode {
  const citizen = decodeCitizen(whole);
  const named = (id: string, name: string): ReactNode =>
    onChoose ? (
      <button type="button" aria-pressed={id === chosen} onClick={() => onChoose(id)}>
        {name}
      </button>
    ) : (
      <span>{name}</span>
    );
  const { capacity } = CHIPS[image.chip as ChipId];
  return (
    <div className="card-picture" data-chosen={chosen === placeId()}>
      <div className="row spread">
        <strong>{named(placeId(), chipName(image.chip))}</strong>
        <Keys keys={image.keys} />
        <span className="small muted">
          {counted(capacity - (image.freeMemory ?? capacity), 'byte')} used of{' '}
          {capacity.toLocaleString('en-GB')}
        </span>
      </div>
      <div className="picture-applications">
        {!image.applications.length && <p className="muted">No applications yet.</p>}
        {[...image.applications]
          .sort((a, b) => (a.aid < b.aid ? -1 : 1))
          .map(({ aid, keys, files }) => (
            <div key={aid} className="picture-application" data-chosen={chosen === aid}>
              <div className="row spread">
                <strong>{named(aid, applicationName(aid, citizen))}</strong>
                <Keys keys={keys} />
              </div>
              <ul className="plain-list">
                {[...files]
                  .sort((a, b) => a.id - b.id)
                  .map((file) => {
                    const isWritten = /[^0]/.test(dataOf(file) ?? '');
                    return (
                      <li
                        key={file.id}
                        data-written={isWritten}
                        data-chosen={chosen === placeId(aid, file.id)}
                      >
                        {named(placeId(aid, file.id), fileName(aid, file.id))}
                        {!isWritten && ' (empty)'}
                      </li>
                    );
                  })}
              </ul>
            </div>
          ))}
      </div>
    </div>
  );
}
