import type { Cardholder } from '../../holder/cardholder';
import type { Standing } from '../../holder/standing';
import type { Action } from '../audit/types';
import type { Closure } from '../cards/types';
import type { RowPlace } from '../imports/types';
import type { HolderSummary, Waiting } from '../people/types';

export const FEED_KINDS = [
  'created',
  'issued',
  'replaced',
  'updated',
  'amended',
  'suspended',
  'reinstated',
  'cancelled',
  'closed',
  'reopened',
  'erased',
] as const satisfies Action[];
export type FeedKind = (typeof FEED_KINDS)[number];

export interface FeedChange {
  personId: string;
  kind: FeedKind;
  at: string;
  /** Of a cancellation or a closure. */
  reason?: string;
  /** The card that it happened to, or else their present one. */
  cardNumber?: string;
  /** As the record is now, with their present card. Undefined once they have been erased. */
  holder?: Cardholder & { status: Standing; uid?: string };
}

/** A heading, and a field or some fixed text in double quotes. */
export type Column = [heading: string, source: string];

export const FEED_FIELDS = {
  personId: 'Person’s id',
  kind: 'What happened',
  at: 'When',
  reason: 'Reason',
  cardNumber: 'Card that it happened to',
  presentCard: 'Present card’s number',
  uid: 'Present card’s UID',
  expiry: 'Expiry date',
  status: 'Status',
  blocked: '0 if their card is valid or expired, otherwise 1',
  restOfAddress: 'Address lines after the first, together',
} as const;

export const USUAL_COLUMNS: Column[] =
  'personId kind at cardNumber status expiry title forename surname dateOfBirth houseNumber addressLines.0 addressLines.1 addressLines.2 addressLines.3 town postcode email phone'
    .split(' ')
    .map((field) => [field, field]);

/** Koha's Import patrons tool needs a branch and a category. It can be given them as defaults instead. */
export const KOHA_COLUMNS: Column[] = [
  ['cardnumber', 'presentCard'],
  ['surname', 'surname'],
  ['firstname', 'forename'],
  ['title', 'title'],
  ['streetnumber', 'houseNumber'],
  ['address', 'addressLines.0'],
  ['address2', 'restOfAddress'],
  ['city', 'town'],
  ['zipcode', 'postcode'],
  ['email', 'email'],
  ['phone', 'phone'],
  ['dateofbirth', 'dateOfBirth'],
  ['dateexpiry', 'expiry'],
  ['lost', 'blocked'],
  ['userid', 'personId'],
  ['branchcode', '""'],
  ['categorycode', '""'],
];

export const FEED_FORMATS = ['json', 'csv', 'koha'] as const;

export interface FeedRequest {
  format: (typeof FEED_FORMATS)[number];
  columns: Column[];
  since?: string;
}

export interface FeedResult {
  cursor: string;
  count: number;
  /** Koha's import cannot remove anyone, so these ids are left out of its file. */
  erased: string[];
}

export interface ListMatch extends RowPlace {
  listed: Cardholder;
  /** More than one, or any that differs, is doubtful. */
  people: HolderSummary[];
  isCertain: boolean;
}

export interface MatchedList {
  /** Exact matches whose records are closed already, which a list leaves as they are. */
  closed: HolderSummary[];
  rows: number;
  matches: ListMatch[];
  /** Rows that give too little to match on. */
  unreadable: (RowPlace & { message: string })[];
  /** Of the file as a whole: sheets that were not read, hidden rows and the like. */
  notices: string[];
  waiting: Waiting[];
}

export interface AppliedList {
  id: string;
  at: string;
  name: string;
  reason: Closure;
  people: number;
}
