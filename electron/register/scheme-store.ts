import { createHash } from 'node:crypto';
import { Failure } from '../../shared/errors';
import type { PublishedVersion } from '../../shared/ipc/desk';
import type { Scheme } from '../../shared/scheme/scheme';
import { SCHEME_FORMAT } from '../../shared/scheme/scheme-schema';
import { fromStored, toStored } from '../../shared/schemas';
import type { Db } from './tables';

const DRAFT = 'scheme draft';

/** Gives the digest under which it is kept. Definitions are never changed or removed: cards refer to them. */
export async function keepDefinition(db: Db, scheme: Scheme): Promise<string> {
  const definition = toStored(SCHEME_FORMAT, SCHEME_FORMAT.body.parse(scheme));
  const digest = createHash('sha256').update(definition).digest('hex');
  await db
    .insertInto('schemes')
    .values({ digest, definition })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  return digest;
}

/** The published versions of each scheme, and the one draft. */
export class SchemeStore {
  private readonly parsed = new Map<string, Scheme>();

  constructor(private readonly db: Db) {}

  fromDefinition(digest: string, definition: string): Scheme {
    if (!this.parsed.has(digest))
      this.parsed.set(digest, fromStored(SCHEME_FORMAT, JSON.parse(definition), 'A scheme in the register'));
    return this.parsed.get(digest)!;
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

  async versionsOf(id: string): Promise<PublishedVersion[]> {
    const counts = await this.db
      .selectFrom('cards')
      .select(({ fn }) => ['scheme_digest', fn.countAll().as('cards')])
      .groupBy('scheme_digest')
      .execute();
    return (await this.published())
      .filter(({ scheme }) => scheme.id === id)
      .map(({ digest, ...version }) => ({
        ...version,
        cards: Number(counts.find((count) => count.scheme_digest === digest)?.cards ?? 0),
      }));
  }

  /** A scheme that is new here keeps its number, so that one imported from another desk goes by the same. */
  publish(draft: Scheme, at: string): Promise<Scheme> {
    return this.db.transaction().execute(async (transaction) => {
      const last = (await this.published(transaction)).find(({ scheme }) => scheme.id === draft.id);
      if (
        last &&
        last.digest === (await keepDefinition(transaction, { ...draft, version: last.scheme.version }))
      ) {
        throw new Failure('bad-input', `Nothing has changed since version ${last.scheme.version}.`);
      }
      const scheme = { ...draft, version: Math.max(draft.version, (last?.scheme.version ?? 0) + 1) };
      const row = {
        scheme_id: scheme.id,
        version: scheme.version,
        scheme_digest: await keepDefinition(transaction, scheme),
        published_at: at,
      };
      await transaction.insertInto('published_schemes').values(row).execute();
      return scheme;
    });
  }

  async draft(): Promise<string | undefined> {
    return (await this.db.selectFrom('notes').select('value').where('name', '=', DRAFT).executeTakeFirst())
      ?.value;
  }

  async saveDraft(value: string | undefined): Promise<void> {
    if (value === undefined) await this.db.deleteFrom('notes').where('name', '=', DRAFT).execute();
    else
      await this.db
        .insertInto('notes')
        .values({ name: DRAFT, value })
        .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
        .execute();
  }
}
