import * as z from 'zod';
import type { OtherData } from '../../citizen/others';
import { channel } from '../channel';
import { id, none, nothing, object, reason, reply, savedPath } from '../payloads';
import { HOTLIST_FORMATS, type CardView, type Figures, type HotlistEntry } from './types';

export const CARD_CHANNELS = {
  'cards.latest': channel('clerk', z.enum(['writing', 'amending', 'issued']), reply<CardView[]>()),
  'cards.cancel': channel('clerk', object({ id, reason }), nothing),
  'cards.hotlist': channel('clerk', none, reply<HotlistEntry[]>()),
  'cards.figures': channel('clerk', none, reply<Figures>()),
  'cards.suspend': channel('clerk', id, nothing),
  'cards.reinstate': channel('clerk', id, nothing),
  /** Its face has been printed as the record now is. */
  'cards.notePrinted': channel('clerk', id, nothing),
  'cards.exportHotlist': channel('supervisor', z.enum(HOTLIST_FORMATS).optional(), savedPath),
  /** What others have written on the card on the reader. */
  'cards.others': channel('clerk', id, reply<OtherData[]>()),
  'cards.wipe': channel('supervisor', id, nothing),
};
