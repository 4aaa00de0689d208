import { asFailure, Failure, reportOf, type FailureCode } from '../../../shared/errors';
import { CONTRACT, type Answer, type Channel, type Handlers } from '../../../shared/ipc/contract';
import { placeOf } from '../../../shared/ipc/office/places';
import type { DeskView } from '../../../shared/ipc/office/types';
import { preferencesSchema, type Preferences } from '../../../shared/ipc/settings/types';
import { Queue } from '../../../shared/queue';
import { operatorById } from '../../keys/operators';
import { requireSize } from '../../storage/text-file';
import { actorAt } from '../../workstation/accounts/issuer';
import { Session } from '../../workstation/accounts/session';
import { openLiveIssuer } from '../../workstation/accounts/sign-in';
import { sessionView } from '../../workstation/app/app-view';
import { assemble, sharedHandlers } from '../../workstation/assemble';
import { atHeadOfficeOnly } from '../../workstation/data/standing';
import { dispatch, isChannel } from '../../workstation/dispatch';
import type { Host } from '../../workstation/host';
import { tokenNotices } from '../../workstation/keys/token-states';
import type { Parts } from '../../workstation/parts';
import type { Log } from '../../workstation/support/log';
import { LIMITS } from '../limits';
import { fileIn, writesCard, type Choices, type Upload } from '../protocol';
import { FarReaders } from '../relay/far-readers';
import { checkedDesk, type FarDesk } from './far-desk';
import type { Office } from './office';
import { Outbox } from './outbox';
import { holderOfTicket, ticketFor } from './ticket';

/** What a seat needs of the server around it. */
export interface Hall {
  office: Office;
  log: Log;
  /** Each takes a good part of a second and 128 MB, so they go one at a time. */
  signIns: Queue;
  uploads: number;
  isStopping: boolean;
  sendsAhead: boolean;
  /** Why the newest keys cannot be used, if they are in a token that cannot. */
  tokenProblem?: string;
  notices(): string[];
}

const SIGNING_IN = ['session.signIn', 'session.recover', 'session.changePassphrase'];

const TOKEN_TROUBLE =
  'Head office cannot use the token that holds its keys, so cards cannot be written or checked. Tell IT.';

const refusal = (code: FailureCode, message: string): Failure => new Failure(code, message);

/** The workstation that head office keeps for one run of one desk's program. It outlasts a cut in the line. */
export class Seat {
  /** Its calls fail while no line is attached. */
  desk: FarDesk = checkedDesk(undefined, () => undefined);
  readonly readers: FarReaders;
  readonly outbox = new Outbox(() => this.desk);
  private readonly parts: Parts;
  private readonly handlers: Partial<Handlers>;
  private preferences: Preferences;
  private readonly admissions = new Queue();
  /** A card's answer is sent a moment after the reader has done with it. */
  private cardRequests = 0;
  private isSigningIn = false;
  private isUploading = false;

  constructor(
    private readonly hall: Hall,
    readonly id: string,
    public deskView: DeskView,
  ) {
    const { mode, premises, practiceIssuer } = hall.office;
    this.preferences = preferencesSchema.parse({ mode });
    const host: Host = {
      ...premises,
      deskName: () => this.deskView.name,
      emit: (event, payload) => this.desk.emit(event, payload),
      saveFile: this.outbox.saveFile,
      savePdf: this.outbox.savePdf,
      listPrinters: () => this.desk.listPrinters(),
      print: (job) => this.desk.print(job),
      mayHaveKeys: () => this.deskView.isMarked,
    };
    const issuer = {
      ...practiceIssuer,
      register: practiceIssuer.register.lent(),
      actor: () => actorAt(host, 'Practice'),
    };
    this.readers = new FarReaders(() => this.desk, hall.sendsAhead);
    const session = new Session(issuer, this, mode);
    this.parts = assemble(host, session, this.readers, hall.log, () => this.announce());
    this.handlers = sharedHandlers(this.parts);
  }

  /** The desk keeps its own settings. These are the choices among them that the use cases need. */
  get value(): Preferences {
    return this.preferences;
  }

  update(changesTo: (now: Preferences) => Partial<Preferences>): void {
    this.preferences = { ...this.preferences, ...changesTo(this.preferences) };
    this.desk.chose(this.parts.session.choices);
  }

  hearChoices(choices: Choices): void {
    this.preferences = { ...this.preferences, [this.hall.office.mode]: choices };
  }

  get isBusy(): boolean {
    return this.parts.chosenReader.busy || this.cardRequests > 0;
  }

  async announce(): Promise<void> {
    const view = await sessionView(this.parts);
    const { vault } = this.hall.office;
    const ofTokens = vault ? tokenNotices(vault) : [];
    const ours = view.notices.map((notice) => (ofTokens.includes(notice) ? TOKEN_TROUBLE : notice));
    const notices = view.operator ? [...new Set(ours), ...this.hall.notices()] : ours;
    this.desk.session({ ...view, notices }, this.deskView.isMarked);
    this.renewTicket();
  }

  renewTicket(): void {
    const { liveIssuer } = this.parts.session;
    if (liveIssuer) this.desk.ticket(ticketFor(liveIssuer, this.id));
  }

  /** After head office has been restarted, or the desk has turned to its other process. */
  async signInAgain(ticket: string): Promise<void> {
    const { vault } = this.hall.office;
    const { host, session } = this.parts;
    vault?.refresh();
    const operatorId = vault && holderOfTicket(vault, this.id, ticket, host.now());
    if (operatorId)
      await session.signIn(() =>
        openLiveIssuer(host, vault, operatorById(vault, operatorId), 'again, after the line was cut'),
      );
  }

  /** Locks the desk if its operator has been removed, though it asks for nothing. */
  recheck(): void {
    const { session } = this.parts;
    // A batch could otherwise keep the desk too busy to lock.
    if (session.liveIssuer?.isOutdated()) void this.pause();
    session.authorise('anyone');
  }

  /** A batch cannot go on without its readers, and must not start again unwatched. */
  async pause(): Promise<void> {
    await this.handlers['batch.pause']!(undefined);
  }

  async request(channel: unknown, payload: unknown, upload: Upload | undefined): Promise<Answer<unknown>> {
    const { session } = this.parts;
    const run = (): Promise<Answer<unknown>> =>
      dispatch(this.handlers, (access) => session.authorise(access), this.hall.log, channel, payload);
    const isForCard = Number(writesCard(channel, payload));
    this.cardRequests += isForCard;
    try {
      // In turn, so that requests are begun in the order in which they came.
      const admitted = await this.admissions.run(() => this.admit(channel, payload));
      if (upload) return await this.withUpload(admitted, payload, upload, run);
      const answer = await (SIGNING_IN.includes(admitted) ? this.inTurnToSignIn(run) : run());
      // The token's own words are for whoever can go and look at it.
      if (answer.ok || !answer.failure.code.startsWith('token-') || placeOf(admitted) === 'marked')
        return answer;
      return { ok: false, failure: { ...answer.failure, message: TOKEN_TROUBLE } };
    } catch (error) {
      const failure = reportOf(error);
      this.hall.log.refusal(isChannel(channel) ? channel : 'unknown request', failure);
      return { ok: false, failure };
    } finally {
      this.cardRequests -= isForCard;
    }
  }

  async close(): Promise<void> {
    const { chosenReader, longWork, session } = this.parts;
    await Promise.all([this.pause(), chosenReader.close(), longWork.close()]);
    await session.close();
  }

  private async admit(channel: unknown, payload: unknown): Promise<Channel> {
    const { office } = this.hall;
    if (!isChannel(channel)) throw refusal('bad-input', 'There is no such request.');
    if (this.hall.isStopping && channel !== 'station.stop')
      throw refusal('register-offline', 'Head office is being stopped. Try again in a moment.');
    // With the register away, the desk must still be able to lock, and to inspect a card.
    const now = await office.register.desks
      .byId(this.deskView.id)
      .catch((error) =>
        asFailure(error).code === 'register-offline' ? this.deskView : Promise.reject(error),
      );
    if (now?.state !== 'joined') throw revoked();
    const isMarked = now.isMarked;
    if (isMarked !== this.deskView.isMarked) await this.become(now);
    const place = placeOf(channel);
    if (place === 'desk' || place === 'nowhere') throw atHeadOfficeOnly();
    // A token's PIN may be given from afar, but not the name of a library to load.
    if (channel === 'keys.connectToken' && (payload as { module?: unknown } | undefined)?.module)
      throw atHeadOfficeOnly();
    // The live vault may be in the same data folder.
    if (office.mode === 'practice' && SIGNING_IN.includes(channel))
      throw refusal('sign-in', 'This head office is for practice, and has no operators.');
    this.parts.session.authorise(CONTRACT[channel].access);
    if (place === 'marked' && !isMarked)
      throw refusal(
        'not-allowed',
        'Work on keys, backups and invitations is done at head office, or at a desk that it has marked for that. This desk is not marked.',
      );
    return channel;
  }

  async become(deskView: DeskView): Promise<void> {
    this.deskView = deskView;
    await this.announce();
  }

  private async inTurnToSignIn<T>(work: () => Promise<T>): Promise<T> {
    if (this.isSigningIn) throw refusal('busy', 'Someone is signing in at this desk already.');
    this.isSigningIn = true;
    return this.hall.signIns.run(work).finally(() => (this.isSigningIn = false));
  }

  private async withUpload<T>(
    channel: Channel,
    payload: unknown,
    { id, size }: Upload,
    work: () => Promise<T>,
  ): Promise<T> {
    const file = fileIn(payload);
    if (!file || !CONTRACT[channel].request.safeParse(payload).success)
      throw refusal('bad-input', 'The request is not valid.');
    requireSize(size, LIMITS.uploadBytes, 'That file');
    if (this.isUploading || this.hall.uploads >= LIMITS.uploadsAtOnce)
      throw refusal('busy', 'Head office is reading other large files. Try again in a minute.');
    this.hall.uploads++;
    this.isUploading = true;
    try {
      const [desk, bytes] = [this.desk, new Uint8Array(size)];
      for (let at = 0; at < size; at += LIMITS.pieceBytes) {
        const piece = await desk.upload(id, at);
        if (piece.length !== Math.min(LIMITS.pieceBytes, size - at))
          throw refusal('bad-input', 'The file did not arrive whole.');
        bytes.set(piece, at);
      }
      file.bytes = bytes;
      return await work();
    } finally {
      this.hall.uploads--;
      this.isUploading = false;
    }
  }
}

export function revoked(): Failure {
  return refusal(
    'not-allowed',
    'Head office has revoked this desk, or does not know it. An administrator can give it a new invitation.',
  );
}
