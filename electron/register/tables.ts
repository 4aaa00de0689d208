import type { Kysely } from 'kysely';
import type { ChipId } from '../../shared/card/chips';
import type { CardStatus } from '../../shared/ipc/desk';

/** Times are ISO 8601 in UTC, and structured values are JSON, so that any SQL database can hold them. */
export interface Tables {
  register_version: { version: number };
  /** Each scheme exactly as cards were issued under it, whatever becomes of its file. */
  schemes: { digest: string; definition: string };
  published_schemes: { scheme_id: string; version: number; scheme_digest: string; published_at: string };
  notes: { name: string; value: string };
  number_counters: { number_range: string; last_given: string };
  cards: {
    id: string;
    card_number: string;
    uid: string;
    chip: ChipId;
    status: CardStatus;
    scheme_digest: string;
    key_version: number;
    holder: string;
    image: string;
    sealed_pin_keys: string | null;
    begun_at: string;
    issued_at: string | null;
  };
}

export type Db = Kysely<Tables>;
