import type { AnyImage } from '../card/any-image';
import { reportOnClassic, type ClassicReport } from '../classic/report';
import { explainClassic } from '../classic/tree';
import type { Scheme } from '../scheme/scheme';
import { reportOn, type Report, type ReportOptions } from './report';
import { explainCard, type Place } from './tree';

export function reportOnAny(image: AnyImage, options: ReportOptions): Report | ClassicReport {
  return image.family === 'classic' ? reportOnClassic(image, options) : reportOn(image, options);
}

export function explainAny(image: AnyImage, schemes: Scheme[]): Place {
  return image.family === 'classic' ? explainClassic(image, schemes) : explainCard(image, schemes);
}
