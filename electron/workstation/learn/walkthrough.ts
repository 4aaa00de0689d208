import { CHIPS } from '../../../shared/card/chips';
import type { CardImage, KeysImage } from '../../../shared/card/image';
import type { TraceEntry } from '../../../shared/ipc/inspect/types';
import type { Moment } from '../../../shared/ipc/learn/types';
import { intercept } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { SimulatedCard } from '../../simulator/simulated-card';
import { factoryState, type ApplicationState, type CardState } from '../../simulator/state';
import { openPracticeIssuer, type Premises } from '../accounts/issuer';
import { traced } from '../inspect/tracing';
import { issueToLesley, LESSON_CHIP } from './lesson-card';

function keysOf({ keySettings, keyType, keys }: ApplicationState): KeysImage {
  return {
    settings: keySettings,
    count: keys.length,
    type: keyType,
    versions: keys.map(({ version }) => version),
  };
}

/** Taken from the chip's memory, since reading the card would break into the issue. */
function imageOf({ chip, uid, usedMemory, cardLevel, applications }: CardState): CardImage {
  return {
    family: 'desfire',
    chip,
    uid,
    freeMemory: CHIPS[chip].capacity - usedMemory,
    keys: keysOf(cardLevel),
    listing: 'complete',
    applications: applications.map((application) => ({
      aid: application.aid,
      keys: keysOf(application),
      listing: 'complete',
      files: application.files.map(({ id, settings, data }) => ({
        id,
        settings: { ...settings },
        content: { kind: 'read', data },
      })),
    })),
  };
}

/** A real issue, to a simulated card and a register that are both thrown away, watched after every command. */
export async function walkThroughIssue(premises: Premises): Promise<Moment[]> {
  const issuer = await openPracticeIssuer(premises, ':memory:');
  const card = new SimulatedCard(factoryState(LESSON_CHIP));
  const [entries, moments]: [TraceEntry[], Moment[]] = [[], []];
  let aid: string | undefined;
  const link = intercept(traced(tapSimulated(card), entries), async (apdu, send) => {
    const reply = await send(apdu);
    const { command, parameters, sent } = entries.at(-1)!;
    if (command === 'SelectApplication') aid = /[0-9A-F]{6}/.exec(parameters)?.[0];
    const moment = parameters === 'next frame' ? moments.pop()! : { command, parameters, sent, aid };
    moments.push({ ...moment, image: imageOf(card.state) });
    return reply;
  });
  await issueToLesley(issuer, link, { services: { library: { DF01: 'L0005' } } }).finally(() =>
    issuer.register.close(),
  );
  return moments;
}
