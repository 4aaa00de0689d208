import './classic.css';
import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { sectorPlace } from '../../shared/classic/checks';
import { gpbInWords } from '../../shared/classic/mad';
import type { ClassicReport } from '../../shared/classic/report';
import { capitalised } from '../../shared/words';
import { Facts, Panel } from '../components/layout';
import { showBytes } from '../inspect/store';

export function SectorMap({ report: { sectors, gpb, madTables } }: { report: ClassicReport }): ReactNode {
  return (
    <div className="stack">
      <Panel title="Sectors">
        <ul className="sector-map plain-list">
          {sectors.map(({ sector, state, use, aid }) => (
            <li key={sector}>
              <button
                type="button"
                data-state={state}
                data-used={Boolean(use && use !== 'Free')}
                onClick={() => showBytes({ place: sectorPlace(sector) })}
              >
                <strong>
                  Sector {sector} {state !== 'read' && <Lock aria-hidden />}
                </strong>{' '}
                <span>{use ?? 'Data'}</span>{' '}
                <span className="muted">{state === 'read' ? (aid ?? 'Read') : capitalised(state)}</span>
              </button>
            </li>
          ))}
        </ul>
      </Panel>
      <Panel title="Directory">
        <Facts
          rows={[
            ['GPB', gpb ? `${gpbInWords(parseInt(gpb, 16))} (${gpb})` : 'Not read'],
            ...madTables.map(({ version, crc, valid, publisherSector }): [string, string] => [
              `MAD${version}`,
              `Its CRC, ${crc}, is ${valid ? 'right' : 'wrong'}. ${publisherSector ? `The publisher’s sector is ${publisherSector}.` : 'It names no publisher’s sector.'}`,
            ]),
          ]}
        />
      </Panel>
    </div>
  );
}
