import { useMemo, useState, type ReactNode } from 'react';
import type { CardImage } from '../../shared/card/image';
import { explainCard } from '../../shared/inspect/tree';
import { BUILT_IN_SCHEMES } from '../../shared/scheme/built-in';
import { ByteView } from '../components/bytes/ByteView';
import { CardPicture } from './CardPicture';

export function ExploreCard({ image }: { image: CardImage }): ReactNode {
  const card = useMemo(() => explainCard(image, BUILT_IN_SCHEMES), [image]);
  const [chosen, setChosen] = useState('F40111/01');
  const places = [card, ...card.places, ...card.places.flatMap((application) => application.places)];
  return (
    <div className="stack">
      <CardPicture image={image} chosen={chosen} onChoose={setChosen} />
      <div className="explored-bytes">
        <ByteView key={chosen} card={places.find(({ id }) => id === chosen)!} focus={{ place: chosen }} />
      </div>
    </div>
  );
}
