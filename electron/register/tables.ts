import type { Kysely } from 'kysely';
import type { ChipId } from '../../shared/card/chips';
import type { Action } from '../../shared/ipc/audit/types';
import type { CardStatus, Closure, Reason } from '../../shared/ipc/cards/types';

/** Times are ISO 8601 in UTC, and structured values are JSON, so that either database holds them alike. */
export interface Tables {
  register_version: { version: number };
  notes: { name: string; value: string };
  /** Each scheme exactly as cards were issued under it, whatever becomes of its file. */
  schemes: { digest: string; definition: string };
  published_schemes: { scheme_id: string; version: number; scheme_digest: string; published_at: string };
  /** Branch desks. An invitation and a credential are kept only as keyed digests. */
  desks: {
    id: string;
    name: string;
    invitation: string;
    expires_at: string;
    credential: string | null;
    joined_at: string | null;
    revoked_at: string | null;
    is_marked: number;
    last_release: string | null;
    last_seen_at: string | null;
  };
  number_counters: { number_range: string; last_given: string };
  /** The numbers of cards that a restored backup is too old to know of. */
  spent_numbers: { card_number: string };
  holders: {
    id: string;
    details: string;
    revision: number;
    created_at: string;
    last_card_ends: string;
    closed: Closure | null;
    closed_at: string | null;
    /** The list of deaths or moves that closed it, if one did. */
    closed_by: string | null;
  };
  /** Old and new values, which the audit log must not hold. `at` is that of the log's entry. */
  holder_edits: { holder_id: string; revision: number; at: string; edits: string };
  search_terms: { term: string; holder_id: string };
  photos: { holder_id: string; photo: string };
  /** The columns that can hold anything personal are null once the holder has been erased. */
  cards: {
    id: string;
    holder_id: string | null;
    card_number: string;
    expiry: string;
    uid: string;
    chip: ChipId;
    status: CardStatus;
    scheme_digest: string;
    key_version: number;
    holder: string | null;
    image: string | null;
    sealed_pin_keys: string | null;
    former_pin_keys: string | null;
    pending: string | null;
    /** Null unless the PIN's key is older than the rest. */
    pin_version: number | null;
    service_version: number | null;
    suspended_at: string | null;
    /** Null until it could differ from `holder`. */
    printed: string | null;
    lost_bytes: number;
    replacing: Reason | null;
    begun_at: string;
    issued_at: string | null;
    cancelled_at: string | null;
    reason: Reason | null;
  };
  batches: { id: string; name: string; scheme_digest: string; created_at: string };
  batch_lines: {
    batch_id: string;
    position: number;
    state: 'waiting' | 'skipped' | 'begun' | 'done' | 'unfixed';
    details: string | null;
    /** A row of the file that still has problems. `details` then holds what can be read of who it is. */
    unfixed: string | null;
    holder_id: string | null;
    card_id: string | null;
    card_order: number | null;
    sealed_pin: string | null;
    note: string | null;
  };
  audit: {
    seq: number;
    at: string;
    desk: string;
    operator: string;
    action: Action;
    detail: string;
    holder_id: string | null;
    card_id: string | null;
    hash: string;
  };
}

export type Db = Kysely<Tables>;
