import { basename } from 'node:path';
import { Failure, messageOf, reportOf } from '../../../shared/errors';
import type { Access } from '../../../shared/ipc/access';
import type { AppView } from '../../../shared/ipc/app/types';
import { CONTRACT, type Answer, type Channel, type Events } from '../../../shared/ipc/contract';
import type { Trace } from '../../../shared/ipc/inspect/types';
import { placeOf } from '../../../shared/ipc/office/places';
import type { BranchView } from '../../../shared/ipc/office/types';
import type { StationView } from '../../../shared/ipc/readers/types';
import type { Mode } from '../../../shared/ipc/settings/types';
import { requireAccess } from '../../workstation/accounts/require-access';
import { atHeadOfficeOnly, isBranch } from '../../workstation/data/standing';
import { isChannel } from '../../workstation/dispatch';
import type { Program } from '../../workstation/host';
import type { OwnWorkstation } from '../../workstation/workstation';
import { LineCut, writesCard, type ReadersReport } from '../protocol';
import type { Lender } from './connection';
import { fileDestination } from './destination';
import { Line } from './line';
import { addressesInWords, readMembership, type Membership } from './membership';
import { StationMerger } from './station-merger';

const FOR_HEAD_OFFICE_WHEN_LOCKED = ['session.signIn', 'session.recover'];
export const cardInHand = (): Failure =>
  new Failure('busy', 'A card is being written. Wait for it to finish.');
const BATCH_CUT =
  'A batch was paused when the line was cut. A card that was on a reader then may be half-written: keep it apart, and place it again when the batch is running.';
const done = (value?: unknown): Answer<unknown> => ({ ok: true, value });

/**
 * A desk's own workstation, and its head office if it has one. While someone is signed in there, head office looks at
 * the cards and answers the window. Otherwise the desk's own does, which has no live keys and so can only inspect.
 */
export class Branch {
  private line?: Line;
  /** The branch file cannot be read. */
  private damage?: Failure;
  private lineIsFor = '';
  private isAlone = false;
  private wasServed = false;
  private ownView?: AppView;
  private isChecking = false;
  private runningBatch?: string;
  private wasBatchCut = false;
  private lastReport = '';
  private lockTimer?: NodeJS.Timeout;
  private readonly station = new StationMerger();

  constructor(
    private readonly own: OwnWorkstation,
    private readonly program: Program,
  ) {
    const { session, readers, chosenReader } = own.parts;
    session.isBusy = () => this.isBusy;
    session.on('change', () => this.follow());
    readers.on('change', () => this.reportReaders());
    this.follow();
    chosenReader.emit('change');
  }

  get isBusy(): boolean {
    const connection = this.line?.connection;
    return (
      this.own.isBusy() || Boolean(connection?.isWriting || (this.runningBatch && connection?.isUsingCard))
    );
  }

  private get mode(): Mode {
    return this.own.parts.session.mode;
  }

  private get isJoined(): boolean {
    return Boolean(this.line ?? this.damage);
  }

  private get isServed(): boolean {
    return Boolean(this.line?.connection && (this.mode === 'practice' || this.line.view?.operator));
  }

  hearOwn<E extends keyof Events>(event: E, payload: Events[E]): void {
    if (event === 'app') return this.program.emit('app', this.merged((this.ownView = payload as AppView)));
    if (event !== 'station') this.program.emit(event, payload);
    else if (!this.isServed) this.program.emit('station', this.stationFrom('own', payload as StationView));
  }

  async request(channel: unknown, payload: unknown): Promise<Answer<unknown>> {
    if (!isChannel(channel)) return this.own.request(channel, payload);
    // A lesson sets out cards of its own, which have no place in head office's register.
    if (channel === 'learn.begin' && !this.isBusy) this.practiseAlone(true);
    if (channel === 'station.readAgain') this.station.forget();
    if (channel.startsWith('checking.')) this.isChecking = channel === 'checking.start';
    const answer = await this.route(channel, payload);
    if (!answer.ok) return answer;
    if (this.wasBatchCut && /^batch\.(start|close)$/.test(channel)) {
      this.wasBatchCut = false;
      this.changed();
    }
    if (channel === 'app.view') return done(this.merged((this.ownView = answer.value as AppView)));
    return channel === 'station.view'
      ? done(this.stationFrom(this.isServed ? 'office' : 'own', answer.value as StationView))
      : answer;
  }

  async close(): Promise<void> {
    clearTimeout(this.lockTimer);
    this.own.parts.session.removeAllListeners('change');
    await this.line?.close();
    await this.own.close();
  }

  /** Takes up the line that the branch file for this mode now names. */
  follow(): void {
    const [{ home }, { mode }] = [this.own.parts.host, this];
    if (mode === 'live') this.isAlone = false;
    let membership: Membership | undefined;
    try {
      this.damage = undefined;
      membership = this.isAlone ? undefined : readMembership(home, mode);
    } catch (error) {
      this.damage = new Failure(
        'not-allowed',
        `${messageOf(error)} Join head office again, with a new invitation.`,
      );
    }
    const wanted = JSON.stringify(membership ? [mode, membership] : '');
    if (wanted !== this.lineIsFor) {
      void this.line?.close();
      [this.wasBatchCut, this.runningBatch] = [false, undefined];
      this.line =
        membership &&
        new Line(membership, { mode, release: this.program.version }, this.lender(), () => this.changed());
    }
    this.lineIsFor = wanted;
    this.changed();
  }

  practiseAlone(isAlone: boolean): void {
    this.isAlone = isAlone;
    if (this.mode === 'practice') this.follow();
  }

  async tryAgain(): Promise<void> {
    this.follow();
    await this.line?.tryNow();
  }

  get view(): BranchView | undefined {
    const { line, damage } = this;
    if (this.isAlone && isBranch(this.own.parts.host.home, 'practice'))
      return { address: '', line: 'alone', isMarked: false };
    if (!line)
      return (
        damage && {
          address: '',
          line: 'refused',
          problem: damage.message,
          mustJoinAgain: true,
          isMarked: false,
        }
      );
    return {
      address: addressesInWords(line.membership.addresses),
      line: line.state,
      problem: line.failure?.message,
      mustJoinAgain: line.failure?.code === 'not-allowed',
      isMarked: line.isMarked,
    };
  }

  /** For what the desk does itself. Head office has said who is signed in. */
  readonly authorise = (access: Access): void =>
    this.isJoined && this.mode === 'live'
      ? requireAccess(this.line?.view?.operator?.role, access)
      : this.own.parts.session.authorise(access);

  private async route(channel: Channel, payload: unknown): Promise<Answer<unknown>> {
    const own = (): Promise<Answer<unknown>> => this.own.request(channel, payload, this.authorise);
    if (!this.isJoined) return own();
    const place = placeOf(channel);
    if (place === 'nowhere') return { ok: false, failure: reportOf(atHeadOfficeOnly()) };
    if (channel === 'help.saveBundle') await this.fetchTrace();
    if (place === 'desk') return own();
    if (channel === 'session.signOut' && this.line)
      return this.isBusy ? { ok: false, failure: reportOf(cardInHand()) } : this.line.lock();

    const needsOffice =
      FOR_HEAD_OFFICE_WHEN_LOCKED.includes(channel) || CONTRACT[channel].access !== 'anyone';
    if (needsOffice)
      await (FOR_HEAD_OFFICE_WHEN_LOCKED.includes(channel) ? this.line?.tryNow() : this.line?.tried);
    const { connection, failure = this.damage } = this.line ?? {};
    if (connection && (needsOffice || this.isServed)) return connection.request(channel, payload);
    if (channel === 'session.active') this.lockWhenIdle();
    if (!needsOffice) return own();
    const unsent =
      failure instanceof LineCut || !failure
        ? new Failure(
            'register-offline',
            'Head office cannot be reached. Nothing has been lost: try again when the line is back.',
          )
        : failure;
    return {
      ok: false,
      failure: { ...reportOf(unsent), cardState: writesCard(channel, payload) ? 'unchanged' : undefined },
    };
  }

  private async fetchTrace(): Promise<void> {
    const answer = this.isServed && (await this.line!.connection!.request('trace.last', undefined));
    if (answer && answer.ok && answer.value) this.own.parts.chosenReader.lastTrace = answer.value as Trace;
  }

  private lender(): Lender {
    const { program } = this;
    const { host, readers, session } = this.own.parts;
    return {
      tap: (reader) => readers.tap(reader),
      onCardReleased: () => this.reportReaders(),
      listPrinters: host.listPrinters,
      print: host.print,
      chooseFile: async (name) => {
        const path = await program.askWhereToSave(basename(name));
        return path ? { ...fileDestination(path), savePdf: () => host.savePdf(path) } : undefined;
      },
      chose: (choices) => {
        session.choose(choices);
        if (this.ownView) this.ownView = { ...this.ownView, preferences: this.own.parts.preferences.value };
      },
      emit: (event, payload) => {
        if (event !== 'station') return program.emit(event, payload);
        const station = payload as StationView;
        this.runningBatch = station.card.kind === 'batch' ? station.card.id : undefined;
        if (this.isServed) program.emit('station', this.stationFrom('office', station));
      },
    };
  }

  private changed(): void {
    const { isServed } = this;
    this.wasBatchCut ||= Boolean(this.runningBatch && !this.line?.connection);
    if (this.ownView?.practice === (this.mode === 'practice'))
      this.program.emit('app', this.merged(this.ownView));
    if (isServed === this.wasServed) return;
    this.wasServed = isServed;
    this.lastReport = '';
    this.station.lastOfOffice = undefined;
    this.lockWhenIdle();
    const connection = this.line?.connection;
    if (isServed) {
      connection!.tell('choices', this.own.parts.session.choices);
      void connection!
        .request(this.isChecking ? 'checking.start' : 'checking.stop', undefined)
        .then(() => this.reportReaders());
    } else {
      connection?.tell('readers', { state: { kind: 'starting' }, tray: [] });
      this.program.emit('working', undefined);
      if (this.runningBatch) this.program.emit('lanes', { id: this.runningBatch, lanes: [], settled: false });
      this.runningBatch = undefined;
    }
    this.own.parts.chosenReader.rest(isServed);
  }

  /** With the line down, head office cannot lock the desk, and a cardholder may be on the screen. */
  private lockWhenIdle(): void {
    const { line } = this;
    clearTimeout(this.lockTimer);
    if (line?.view?.idleMinutes && !line.connection)
      this.lockTimer = setTimeout(() => line.forgetSignIn(), line.view.idleMinutes * 60_000).unref();
  }

  private reportReaders(): void {
    if (!this.isServed) return;
    const { state, tray } = this.own.parts.readers;
    const report: ReadersReport =
      this.mode === 'practice' ? { state, laid: tray.laid, tray: tray.list() } : { state, tray: [] };
    if (JSON.stringify(report) === this.lastReport) return;
    this.lastReport = JSON.stringify(report);
    const connection = this.line!.connection!;
    connection.tell('readers', report);
    // The answer shows that head office has heard. Until then, what it last said may be of the card before.
    const heard = this.station.awaitNews();
    if (this.station.lastOfOffice)
      this.program.emit('station', this.stationFrom('office', this.station.lastOfOffice));
    void connection.request('station.view', undefined).then((answer) => {
      heard();
      if (answer.ok && this.isServed)
        this.program.emit('station', this.stationFrom('office', answer.value as StationView));
    });
  }

  private stationFrom(source: 'own' | 'office', view: StationView): StationView {
    if (!this.isJoined) return this.station.alone(view);
    const presence = this.own.parts.chosenReader.presenceOn(view.reader);
    return this.station.joined(source, view, presence, [this.mode, this.line?.view?.operator?.id].join());
  }

  private merged(own: AppView): AppView {
    const { line, view: branch } = this;
    if (!this.isJoined) return { ...own, branch };
    const notices = [
      ...own.notices,
      ...(line?.view?.notices ?? []),
      ...(this.wasBatchCut ? [BATCH_CUT] : []),
    ];
    const offline = !line?.connection || Boolean(line.view?.offline);
    return {
      ...own,
      deskName: line?.membership.deskName ?? own.deskName,
      ...line?.view,
      notices,
      offline,
      branch,
    };
  }
}
