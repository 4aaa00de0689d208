import { Failure } from '../../shared/errors';
import type { Role } from '../../shared/ipc/access';
import type { Printout } from '../../shared/ipc/commands/types';
import { CONTRACT, type ReplyOf, type RequestOf } from '../../shared/ipc/contract';
import type { Mode } from '../../shared/ipc/settings/types';
import { openPracticeIssuer, type Issuer, type Premises } from '../workstation/accounts/issuer';
import type { LiveIssuer } from '../workstation/accounts/live-issuer';
import { requireAccess } from '../workstation/accounts/require-access';
import { hasVault, signIn } from '../workstation/accounts/sign-in';
import { chooseHome, dataFolders, type DataFolders } from '../workstation/data/data-folders';
import { isBranch, requireNotBranch } from '../workstation/data/standing';
import { newTrace, saveTrace, traced } from '../workstation/inspect/tracing';
import {
  CardHeld,
  parseSource,
  startPcsc,
  withCard,
  type CardLink,
  type CardSource,
} from '../workstation/readers/card-source';
import { deskNameIn, PreferenceStore } from '../workstation/settings/preferences';
import { ownAnswerer, type Answerer, type CommandChannel } from './answerer';
import { Secrets } from './secrets';
import { printable, warn } from './terminal';

export interface CommonOptions {
  home?: string;
  practice?: boolean;
  operator?: string;
  dateIsRight?: boolean;
  json?: boolean;
}

export interface CardOptions {
  reader: string;
  trace?: string;
}

/** What only an administrator may do has no practice to offer. */
const orPractise = (role: Role): string =>
  role === 'administrator' ? '' : ', or add --practice to use the practice keys';

/** One run of one command: its output, and whatever it opened. */
export class Run {
  readonly folders: DataFolders;
  readonly secrets = new Secrets();
  private service?: ReturnType<typeof startPcsc>;
  private chosenHome?: string;
  private issuer?: Issuer;
  private answerer?: Answerer;

  constructor(readonly options: CommonOptions) {
    this.folders = dataFolders(options.home);
  }

  get home(): string {
    return (this.chosenHome ??= chooseHome(this.folders));
  }

  get mode(): Mode {
    return this.options.practice ? 'practice' : 'live';
  }

  /** Whether the keys and the register are wanted, where a command can do without them. */
  get hasRegister(): boolean {
    return Boolean(this.options.practice || this.options.operator);
  }

  print(json: object, ...lines: string[]): void {
    console.log(this.options.json ? JSON.stringify(json, null, 2) : lines.map(printable).join('\n'));
  }

  show({ json, lines }: Printout): void {
    this.print(json, ...lines);
  }

  pcsc(): ReturnType<typeof startPcsc> {
    return (this.service ??= startPcsc(__dirname));
  }

  source(spec: string): CardSource {
    return parseSource(spec, () => this.pcsc());
  }

  /** The trace is saved however it ends, since a failure is when it is wanted. */
  async tracing<T>(
    operation: string,
    options: CardOptions,
    work: (source: CardSource) => Promise<T>,
  ): Promise<T> {
    const trace = newTrace(operation);
    const save = (): void => void (options.trace && saveTrace(options.trace, trace));
    // A path that cannot be written is found out before the card is touched.
    save();
    const source = this.source(options.reader);
    let hasWarned = false;
    const tap = async (): Promise<CardLink> => {
      try {
        return traced(await source.tap(), trace.entries);
      } catch (error) {
        if (error instanceof CardHeld && !hasWarned)
          warn('Another program is using the card. Waiting for it…');
        hasWarned ||= error instanceof CardHeld;
        throw error;
      }
    };
    return work({ ...source, tap }).finally(save);
  }

  /** For work that needs no keys. */
  withCard<T>(operation: string, options: CardOptions, work: (link: CardLink) => Promise<T>): Promise<T> {
    return this.tracing(operation, options, (source) => withCard(source, work));
  }

  /** Signs in, here or at head office. Call it first where a command has other secrets to ask for. */
  async open(role: Role = 'clerk'): Promise<Answerer> {
    return (this.answerer ??= await (isBranch(this.home, this.mode)
      ? this.openBranch(role)
      : this.openOwn(role)));
  }

  /** The half of a command that needs the keys or the register, done wherever they are. */
  async ask<C extends CommandChannel>(
    channel: C,
    request: RequestOf<C>,
    { card, file }: { card?: CardOptions; file?: string } = {},
  ): Promise<ReplyOf<C>> {
    const answerer = await this.open(CONTRACT[channel].access as Role);
    const ask = (source?: CardSource): Promise<unknown> => answerer.ask(channel, request, { source, file });
    return (await (card ? this.tracing(channel.replace('command.', ''), card, ask) : ask())) as ReplyOf<C>;
  }

  requireLive(): void {
    if (this.options.practice)
      throw new Failure('bad-input', 'Practice has no vault or operators. Leave out --practice.');
  }

  /** For what is done only where the vault is. */
  async signIn(role: Role): Promise<LiveIssuer> {
    this.requireLive();
    requireNotBranch(this.home);
    if (!hasVault(this.home))
      throw new Failure(
        'no-live-keys',
        `This desk has no live keys. Set it up in the window, restore a backup or join a head office${orPractise(role)}.`,
      );
    const { name, passphrase, dateIsRight } = await this.credentials(role);
    const issuer = (this.issuer = await signIn(this.premises(), name, passphrase, dateIsRight));
    requireAccess(issuer.operator.role, role);
    return issuer;
  }

  private async credentials(role: Role): Promise<RequestOf<'session.signIn'>> {
    const { operator: name, dateIsRight } = this.options;
    if (!name) throw new Failure('sign-in', `Sign in with --operator NAME${orPractise(role)}.`);
    return { name, passphrase: await this.secrets.ask(`The passphrase of ${name}`), dateIsRight };
  }

  private async openOwn(role: Role): Promise<Answerer> {
    const premises = this.premises();
    return ownAnswerer(
      premises,
      this.options.practice ? (this.issuer = await openPracticeIssuer(premises)) : await this.signIn(role),
    );
  }

  private async openBranch(role: Role): Promise<Answerer> {
    const { officeAnswerer } = await import('./office-answerer');
    return officeAnswerer(
      this.home,
      this.mode,
      this.options.practice ? undefined : await this.credentials(role),
    );
  }

  premises(): Premises {
    const deskName = deskNameIn(new PreferenceStore(this.home));
    return { home: this.home, now: () => new Date(), deskName: () => deskName };
  }

  async close(): Promise<void> {
    await this.answerer?.close?.();
    this.service?.stop();
    this.secrets.close();
    await this.closeRegister();
  }

  async closeRegister(): Promise<void> {
    await this.issuer?.register.close();
    this.issuer = undefined;
  }
}
