import * as z from 'zod';
import { channel } from '../channel';
import { none, nothing, object, reply, savedPath, typed } from '../payloads';
import { PAPERS, type Printer } from './types';

const paper = z.enum(PAPERS);

export const PRINTING_CHANNELS = {
  'print.pdf': channel('anyone', z.string().regex(/^[\w -]{1,80}$/), savedPath),
  /** Gives the printer's name, where no dialog showed it. */
  'print.paper': channel('anyone', paper, reply<{ isSent: boolean; printer?: string }>()),
  'print.printers': channel('clerk', none, reply<Printer[]>()),
  /** An empty name asks each time. */
  'print.choosePrinter': channel('clerk', object({ paper, printer: typed }), nothing),
  'print.turnCards': channel('clerk', z.boolean(), nothing),
};
