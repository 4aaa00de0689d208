import { createHash } from 'node:crypto';
import { Failure } from '../../shared/errors';
import type { PublishedVersion } from '../../shared/ipc/schemes/types';
import { fromStored, toStored } from '../../shared/schemas';
import type { Scheme } from '../../shared/scheme/scheme';
import { SCHEME_FORMAT } from '../../shared/scheme/scheme-schema';
import type { AuditLog } from './audit-log';
import type { Db } from './tables';
import { inTurn, readNote, writeNote, writing, type Actor, type Step } from './transaction';

const DRAFT = 'scheme draft';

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

  /** A scheme that is new here keeps its number, so that one imported from another desk goes by the same. */
  publish(draft: Scheme, by: Actor): Promise<Scheme> {
    return writing(this.db, async (transaction) => {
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
        published_at: by.at,
      };
      await transaction.insertInto('published_schemes').values(row).execute();
      await this.audit.append(transaction, by, {
        action: 'published',
        detail: `${scheme.id}, version ${scheme.version}`,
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
