import type { COMMAND_CHANNELS } from '../../shared/ipc/commands/channels';
import type { OFFICE_CHANNELS } from '../../shared/ipc/office/channels';
import type { Issuer, Premises } from '../workstation/accounts/issuer';
import type { Errand } from '../workstation/commands/errand';
import { commandHandlers } from '../workstation/commands/handlers';
import type { Host } from '../workstation/host';
import { officeHandlers } from '../workstation/office/handlers';
import { withCard, type CardSource } from '../workstation/readers/card-source';
import { exportToFile } from '../workstation/systems/export-file';
import { toStandardOutput, warn } from './terminal';

export type CommandChannel = keyof typeof COMMAND_CHANNELS | keyof typeof OFFICE_CHANNELS;

/** What one command has on its own computer. Without a `file`, output goes to standard output. */
export interface AtHand {
  source?: CardSource;
  file?: string;
}

/** Whoever has the keys and the register: this data folder, or its head office. */
export interface Answerer {
  ask(channel: CommandChannel, request: unknown, atHand: AtHand): Promise<unknown>;
  close?(): Promise<void>;
}

export const warnOfEvent: Host['emit'] = (event, payload) =>
  void (event === 'warning' && warn(payload as string));

export function ownAnswerer(premises: Premises, issuer: Issuer): Answerer {
  return {
    async ask(channel, request, { source, file }) {
      const errand: Errand = {
        issuer: () => issuer,
        host: { ...premises, emit: warnOfEvent, mayHaveKeys: () => true },
        withCard: (_, work) => withCard(source!, work),
        output: (write) => (file ? exportToFile(file, write) : write(toStandardOutput)),
        saveFile: (save) => save(file!),
      };
      const handler = { ...commandHandlers(errand), ...officeHandlers(errand) }[channel] as (
        request: unknown,
      ) => unknown;
      return handler(request);
    },
  };
}
