import type { Scheme } from '../../scheme/scheme';

export interface PublishedVersion {
  scheme: Scheme;
  publishedAt: string;
  /** How many cards were begun under it. */
  cards: number;
}
