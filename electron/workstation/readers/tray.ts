import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Hex } from '../../../shared/bytes';
import type { ChipId, SimulatedChip } from '../../../shared/card/chips';
import { isClassicChip } from '../../../shared/classic/geometry';
import { Failure, messageOf } from '../../../shared/errors';
import { cardLost, intercept, noCard, type CardLink } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { openCardFile, readCardFile, writeCardFile } from '../../simulator/card-file';
import type { AnyCardState } from '../../simulator/state';
import { removeWhenFree } from '../../storage/renames';
import { namesIn } from '../../storage/text-file';
import { createCardFile } from './simulated-cards';

const FIRST_CARDS: [ChipId, withItso: boolean][] = [
  ['ev1-4k', false],
  ['ev1-4k', false],
  ['ev1-2k', false],
  ['d40', false],
  ['ev1-4k', true],
];
const MAX_CARDS = 24;
/** About a real reader's pace, which leaves a learner time to remove the card. */
const EXCHANGE_MS = 25;

/** The tray, as far as it can be told without reading a card. */
export interface TrayContents {
  /** `turn` goes up each time a card is placed on the reader. */
  laid?: { id: string; turn: number };
  /** A Classic has no `uid` here. */
  list(): { id: string; chip: SimulatedChip; uid?: Hex; aids: Hex[] }[];
}

/** The practice reader, and the simulated cards that can be placed on it: one file each. Emits 'change'. */
export class Tray extends EventEmitter implements TrayContents {
  laid?: TrayContents['laid'];
  private turns = 0;
  readonly problems = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly exchangeMs = EXCHANGE_MS,
  ) {
    super();
    if (!existsSync(folder)) for (const card of FIRST_CARDS) this.add(...card);
    this.cards();
  }

  cards(): { id: string; state: AnyCardState }[] {
    return this.ids().flatMap((id) => {
      try {
        return [{ id, state: readCardFile(this.path(id)) }];
      } catch (error) {
        this.problems.add(`A practice card is left out of the tray. ${messageOf(error)}`);
        return [];
      }
    });
  }

  list(): ReturnType<TrayContents['list']> {
    return this.cards().map(({ id, state: card }) =>
      card.family === 'classic'
        ? { id, chip: card.chip, aids: [] }
        : { id, chip: card.chip, uid: card.uid, aids: card.applications.map(({ aid }) => aid) },
    );
  }

  add(chip: SimulatedChip, withItso: boolean): string {
    const ids = this.ids();
    if (ids.length >= MAX_CARDS)
      throw new Failure('bad-input', `The tray holds ${MAX_CARDS} cards. Throw one away first.`);
    const id = String(Number(ids.at(-1) ?? 0) + 1);
    createCardFile(this.path(id), isClassicChip(chip) ? { chip, sample: true } : { chip, withItso });
    this.emit('change');
    return id;
  }

  put(id: string, state: AnyCardState): void {
    writeCardFile(this.path(id), state);
    this.emit('change');
  }

  discard(id: string): void {
    if (this.laid?.id === this.existing(id)) this.laid = undefined;
    removeWhenFree(this.path(id));
    this.emit('change');
  }

  lay(id: string): void {
    this.laid = { id: this.existing(id), turn: ++this.turns };
    this.emit('change');
  }

  lift(): void {
    this.laid = undefined;
    this.emit('change');
  }

  async tap(): Promise<CardLink> {
    const { laid } = this;
    if (!laid) throw noCard();
    return intercept(tapSimulated(openCardFile(this.path(laid.id))), async (apdu, send) => {
      await sleep(this.exchangeMs);
      if (this.laid !== laid) throw cardLost();
      return send(apdu);
    });
  }

  private ids(): string[] {
    const names = namesIn(this.folder);
    return names
      .flatMap((name) => /^(\d+)\.json$/.exec(name)?.[1] ?? [])
      .sort((a, b) => Number(a) - Number(b));
  }

  private existing(id: string): string {
    if (!this.ids().includes(id)) throw new Failure('bad-input', 'That card is no longer in the tray.');
    return id;
  }

  private path(id: string): string {
    return join(this.folder, `${id}.json`);
  }
}
