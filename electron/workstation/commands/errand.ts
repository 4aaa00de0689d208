import { Failure } from '../../../shared/errors';
import type { Scheme } from '../../../shared/scheme/scheme';
import type { CardLink } from '../../reader/card-link';
import type { Issuer, Premises } from '../accounts/issuer';
import { LiveIssuer } from '../accounts/live-issuer';
import { requireAccess } from '../accounts/require-access';
import type { Host } from '../host';
import type { Parts } from '../parts';
import { schemeById } from '../schemes/published';
import type { Append } from '../systems/changes-feed';
import { exportToFile } from '../systems/export-file';

/** What a command is given. The command line supplies it, or at a branch, head office does. */
export interface Errand {
  issuer(): Issuer;
  host: Premises & Pick<Host, 'emit' | 'mayHaveKeys'>;
  withCard<T>(operation: string, work: (link: CardLink) => Promise<T>): Promise<T>;
  /** To the command's file, whole or not at all, or else to standard output. */
  output<T>(write: (append: Append) => Promise<T>): Promise<T>;
  saveFile(save: (path: string) => Promise<void>): Promise<unknown>;
}

export function errandOf({ host, session, chosenReader }: Parts): Errand {
  return {
    issuer: () => session.issuer,
    host,
    withCard: (operation, work) => chosenReader.operate(operation, work),
    async output(write) {
      let result: Awaited<ReturnType<typeof write>> | undefined;
      const path = await host.saveFile(
        'output.txt',
        async (to) => void (result = await exportToFile(to, write)),
      );
      if (!path) throw new Failure('stopped', 'There is nowhere to save it.');
      return result!;
    },
    saveFile: (save) => host.saveFile('cardwright.backup', save),
  };
}

export function liveIssuerOf(errand: Errand): LiveIssuer {
  const issuer = errand.issuer();
  if (issuer instanceof LiveIssuer) return issuer;
  throw new Failure('sign-in', 'Practice has no vault or operators. Switch to live and sign in.');
}

/** What live cards hold is for an administrator to decide, so anyone else is held to what has been published. */
export async function schemeForCards(errand: Errand, scheme: string | Scheme): Promise<Scheme> {
  const issuer = errand.issuer();
  if (typeof scheme === 'string') return schemeById(issuer, scheme);
  if (!(issuer instanceof LiveIssuer)) return scheme;
  requireAccess(issuer.operator.role, 'administrator');
  const published = await issuer.register.schemes.latest();
  const { first, last } = scheme.numbers;
  if (published.length && !published.some(({ id }) => id === scheme.id))
    errand.host.emit(
      'warning',
      `${scheme.name} has not been published here. Its cards are live, and numbered from ${first} to ${last}.`,
    );
  return scheme;
}
