import { randomUUID } from 'node:crypto';
import { version } from '../../package.json';
import { failureFrom } from '../../shared/errors';
import type { Channel, RequestOf } from '../../shared/ipc/contract';
import type { Mode } from '../../shared/ipc/settings/types';
import { Connection } from '../office/branch/connection';
import { fileDestination } from '../office/branch/destination';
import { requireMembership } from '../office/branch/join';
import { warnOfEvent, type Answerer, type AtHand } from './answerer';
import { toStandardOutput } from './terminal';

/** Head office is told of one reader, which stands for whichever `--reader` names. */
const READER = 'Command line';

export async function officeAnswerer(
  home: string,
  mode: Mode,
  credentials?: RequestOf<'session.signIn'>,
): Promise<Answerer> {
  let atHand: AtHand = {};
  const connection = await Connection.open(
    requireMembership(home, mode),
    { mode, release: version, seat: randomUUID() },
    {
      emit: warnOfEvent,
      tap: () => atHand.source!.tap(),
      chooseFile: async () =>
        atHand.file
          ? fileDestination(atHand.file)
          : { name: 'standard output', write: (fill) => fill(toStandardOutput) },
    },
  );
  const ask = async (channel: Channel, request: unknown): Promise<unknown> => {
    const answer = await connection.request(channel, request);
    if (answer.ok) return answer.value;
    throw failureFrom(answer.failure);
  };
  connection.tell('choices', { reader: READER });
  if (credentials)
    await ask('session.signIn', credentials).catch((error) =>
      connection.close().then(() => Promise.reject(error)),
    );
  return {
    ask: (channel, request, given) => ((atHand = given), ask(channel, request)),
    close: () => connection.close(),
  };
}
