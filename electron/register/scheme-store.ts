import { createHash } from 'node:crypto';
import { setImmediate as breathe } from 'node:timers/promises';
import { Failure } from '../../shared/errors';
import type { Cardholder } from '../../shared/holder/cardholder';
import type { PublishedVersion, Reach } from '../../shared/ipc/schemes/types';
import { fromStored, toStored } from '../../shared/schemas';
import type { Scheme } from '../../shared/scheme/scheme';
import { SCHEME_FORMAT } from '../../shared/scheme/scheme-schema';
import type { AuditLog } from './audit-log';
import type { Db, Tables } from './tables';
import { inTurn, readNote, writeNote, writing, type Actor, type Step } from './transaction';

const DRAFT = 'scheme draft';
const PAGE = 1000;

/** What a card holds, or is to hold, and the version that it goes by. */
export interface Holding {
  among: keyof Reach;
  holder: Cardholder;
  scheme: Scheme;
}

export function publishedMeanwhile(): Failure {
  return new Failure(
    'conflict',
    'Another version was published just now. Cancel, then press Publish again to see what yours would change.',
  );
}

/** The digest under which it is kept, and the step that keeps it. Definitions are never changed or removed: cards refer to them. */
export function definitionKept(db: Db, scheme: Scheme): { digest: string; step: Step } {
  const definition = toStored(SCHEME_FORMAT, SCHEME_FORMAT.body.parse(scheme));
  const digest = createHash('sha256').update(definition).digest('hex');
  return {
    digest,
    step: db
      .insertInto('schemes')
      .values({ digest, definition })
      .onConflict((conflict) => conflict.doNothing()),
  };
}

export async function keepDefinition(transaction: Db, scheme: Scheme): Promise<string> {
  const { digest, step } = definitionKept(transaction, scheme);
  await inTurn(transaction, [step]);
  return digest;
}

/** The published versions of each scheme, and the one draft. */
export class SchemeStore {
  private readonly parsed = new Map<string, Scheme>();

  constructor(
    private readonly db: Db,
    private readonly audit: AuditLog,
  ) {}

  fromDefinition(digest: string, definition: string): Scheme {
    if (!this.parsed.has(digest))
      this.parsed.set(digest, fromStored(SCHEME_FORMAT, JSON.parse(definition), 'A scheme in the register'));
    return this.parsed.get(digest)!;
  }

  async byDigest(digest: string): Promise<Scheme> {
    const definition = this.db.selectFrom('schemes').select('definition').where('digest', '=', digest);
    return (
      this.parsed.get(digest) ??
      this.fromDefinition(digest, (await definition.executeTakeFirstOrThrow()).definition)
    );
  }

  /** Newest first. */
  async published(db = this.db): Promise<(Omit<PublishedVersion, 'cards'> & { digest: string })[]> {
    const rows = await db
      .selectFrom('published_schemes')
      .innerJoin('schemes', 'digest', 'scheme_digest')
      .selectAll()
      .orderBy('version', 'desc')
      .execute();
    return rows.map(({ digest, definition, published_at }) => ({
      digest,
      scheme: this.fromDefinition(digest, definition),
      publishedAt: published_at,
    }));
  }

  async latest(): Promise<Scheme[]> {
    const schemes = (await this.published()).map(({ scheme }) => scheme);
    return schemes
      .filter((scheme) => scheme === schemes.find(({ id }) => id === scheme.id))
      .sort((a, b) => a.name.localeCompare(b.name));
  }

  /** Those that cards may yet be numbered by: the latest, batches' own, and any that was used without being published. */
  async inUse(): Promise<Scheme[]> {
    const latest = await this.latest();
    const batches = await this.db.selectFrom('batches').select('scheme_digest').execute();
    const others = [...(await this.definitions(this.db))].filter(
      ([digest, { id }]) =>
        !latest.some((scheme) => scheme.id === id) || batches.some((batch) => batch.scheme_digest === digest),
    );
    return [...latest, ...others.map(([, scheme]) => scheme)];
  }

  private async definitions(db: Db): Promise<Map<string, Scheme>> {
    const rows = await db.selectFrom('schemes').selectAll().execute();
    return new Map(rows.map(({ digest, definition }) => [digest, this.fromDefinition(digest, definition)]));
  }

  async versionsOf(id: string): Promise<PublishedVersion[]> {
    const counts = this.db
      .selectFrom('cards')
      .select(({ fn }) => ['scheme_digest', fn.countAll().as('cards')])
      .groupBy('scheme_digest');
    const used = await this.db
      .selectFrom('schemes')
      .innerJoin(counts.as('counts'), 'scheme_digest', 'digest')
      .selectAll()
      .execute();
    // An amended card's scheme has its own version number, and more in it.
    const cardsUnder = (version: number): number =>
      used.reduce((sum, { digest, definition, cards }) => {
        const scheme = this.fromDefinition(digest, definition);
        return sum + (scheme.id === id && scheme.version === version ? Number(cards) : 0);
      }, 0);
    return (await this.published())
      .filter(({ scheme }) => scheme.id === id)
      .map(({ scheme, publishedAt }) => ({ scheme, publishedAt, cards: cardsUnder(scheme.version) }));
  }

  /** Every card of a scheme that has not been cancelled, then everyone waiting for one in a batch. */
  async *holdings(id: string): AsyncGenerator<Holding> {
    const versions = new Map([...(await this.definitions(this.db))].filter(([, scheme]) => scheme.id === id));
    for (let after: string | undefined = ''; versions.size && after !== undefined; await breathe()) {
      const page: Pick<Tables['cards'], 'id' | 'holder' | 'status' | 'scheme_digest'>[] = await this.db
        .selectFrom('cards')
        .select(['id', 'holder', 'status', 'scheme_digest'])
        .where('id', '>', after)
        .orderBy('id')
        .limit(PAGE)
        .execute();
      for (const { holder, status, scheme_digest } of page) {
        const scheme = versions.get(scheme_digest);
        if (scheme && holder && status !== 'cancelled' && status !== 'blanked')
          yield { among: 'cards', holder: JSON.parse(holder) as Cardholder, scheme };
      }
      after = page[PAGE - 1]?.id;
    }
    for (const batch of await this.db.selectFrom('batches').select(['id', 'scheme_digest']).execute()) {
      const scheme = versions.get(batch.scheme_digest);
      for (let after: number | undefined = 0; scheme && after !== undefined; await breathe()) {
        const page: Pick<Tables['batch_lines'], 'position' | 'details' | 'state'>[] = await this.db
          .selectFrom('batch_lines')
          .select(['position', 'details', 'state'])
          .where('batch_id', '=', batch.id)
          .where('position', '>', after)
          .orderBy('position')
          .limit(PAGE)
          .execute();
        for (const { details, state } of page)
          if (details && (state === 'waiting' || state === 'skipped'))
            yield { among: 'waiting', holder: JSON.parse(details) as Cardholder, scheme };
        after = page[PAGE - 1]?.position;
      }
    }
  }

  /**
   * A scheme that is new here keeps its number, so that one imported from another desk goes by the same. `checked` has
   * the version that the draft was compared with, or 0 for none, and what was confirmed, in words.
   */
  publish(draft: Scheme, by: Actor, checked?: { over: number; confirmed: string[] }): Promise<Scheme> {
    return writing(this.db, async (transaction) => {
      const last = (await this.published(transaction)).find(({ scheme }) => scheme.id === draft.id);
      if (checked && checked.over !== (last?.scheme.version ?? 0)) throw publishedMeanwhile();
      if (
        last &&
        last.digest === (await keepDefinition(transaction, { ...draft, version: last.scheme.version }))
      ) {
        throw new Failure('bad-input', `Nothing has changed since version ${last.scheme.version}.`);
      }
      // A restore can take back a version that cards still go by.
      const taken = last ? [...(await this.definitions(transaction)).values()] : [];
      const after = taken.flatMap(({ id, version }) => (id === draft.id ? version + 1 : []));
      const scheme = { ...draft, version: Math.max(draft.version, ...after) };
      const row = {
        scheme_id: scheme.id,
        version: scheme.version,
        scheme_digest: await keepDefinition(transaction, scheme),
        published_at: by.at,
      };
      await transaction.insertInto('published_schemes').values(row).execute();
      await this.audit.append(transaction, by, {
        action: 'published',
        detail: `${scheme.id}, version ${scheme.version}${checked?.confirmed.length ? `. Confirmed: ${checked.confirmed.join('; ')}` : ''}`,
      });
      return scheme;
    });
  }

  draft(): Promise<string | undefined> {
    return readNote(this.db, DRAFT);
  }

  saveDraft(value: string | undefined): Promise<void> {
    return writing(this.db, (transaction) => writeNote(transaction, DRAFT, value));
  }
}
