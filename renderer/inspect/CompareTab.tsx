import { BookUser, FolderOpen, Nfc } from 'lucide-react';
import { useEffect, useMemo, useState, type ReactNode } from 'react';
import type { CardImage } from '../../shared/card/image';
import { compareImages, compareWithRegister } from '../../shared/inspect/compare';
import { MASK } from '../../shared/inspect/field';
import { counted } from '../../shared/words';
import { ask, useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { FileButton } from '../components/FileButton';
import { Panel } from '../components/layout';
import { Notice } from '../components/status';
import { openDump, useInspect, type Other } from './store';

function Result({ image, other }: { image: CardImage; other: Other }): ReactNode {
  const { schemes, preferences } = useShell((state) => state.app);
  const { differences, notCompared, same } = useMemo(
    () => (other.fromRegister ? compareWithRegister : compareImages)(image, other.image, schemes),
    [image, other, schemes],
  );
  const shown = (value: string | undefined, personal?: boolean): ReactNode =>
    value === undefined ? (
      <em className="muted">Not there</em>
    ) : personal && preferences.masked ? (
      MASK
    ) : (
      value
    );
  return (
    <>
      <Notice
        tone={differences.length ? 'warn' : 'good'}
        title={`${differences.length ? counted(differences.length, 'difference') : 'No differences'} from ${other.source}`}
      >
        <p>
          {counted(same, 'field is', 'fields are')} the same.
          {notCompared.length > 0 && ` Not compared, since one side lacks them: ${notCompared.join('; ')}.`}
        </p>
      </Notice>
      {differences.length > 0 && (
        <Panel>
          <table className="differences">
            <thead>
              <tr>
                <th>Where</th>
                <th>What</th>
                <th>This card</th>
                <th>{other.fromRegister ? 'The register' : 'The other'}</th>
              </tr>
            </thead>
            <tbody>
              {differences.map(({ where, what, left, right, personal }, n) => (
                <tr key={n}>
                  <td>{where}</td>
                  <th scope="row">{what}</th>
                  <td>{shown(left, personal)}</td>
                  <td>{shown(right, personal)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </Panel>
      )}
    </>
  );
}

export function CompareTab({ image }: { image: CardImage }): ReactNode {
  const other = useInspect((state) => state.other);
  const hasCard = useShell(({ station }) => station.card.kind !== 'none');
  const [registered, setRegistered] = useState<CardImage>();
  useEffect(
    () =>
      void call('inspect.registered', image.uid).then((answer) =>
        setRegistered(answer.ok ? answer.value : undefined),
      ),
    [image],
  );
  const compareWith = (
    source: string,
    found: CardImage | undefined,
    from?: Pick<Other, 'fromRegister' | 'tap'>,
  ): void => found && useInspect.setState({ other: { source, image: found, ...from } });

  const withFile = async (file: File): Promise<void> => {
    const cards = (await openDump(file))?.cards.filter((card) => card.family === 'desfire');
    if (cards?.length === 0)
      useInspect.setState({
        problem: { message: `${file.name} holds no DESFire to compare this card with.` },
      });
    compareWith(file.name, cards?.find(({ uid }) => uid === image.uid) ?? cards?.[0]);
  };
  const withReader = async (): Promise<void> => {
    const { tap } = useShell.getState().station;
    compareWith('the card that was on the reader', await ask('inspect.card'), { tap });
  };
  return (
    <div className="stack">
      <div className="row">
        <span>Compare this card with</span>
        <Button
          small
          icon={BookUser}
          disabled={!registered}
          onClick={() => compareWith('the register', registered, { fromRegister: true })}
        >
          The register
        </Button>
        <FileButton small icon={FolderOpen} onFile={withFile}>
          A file
        </FileButton>
        <Button small icon={Nfc} disabled={!hasCard} onClick={withReader}>
          The card on the reader
        </Button>
        {!registered && <span className="small muted">This card is not in the register.</span>}
      </div>
      {other && <Result image={image} other={other} />}
    </div>
  );
}
