import { fromHex, toHex } from '../../bytes';
import type { RepairPlan } from './types';

/** With the card's own values, which are personal. The same for the window and the command line. */
export function describeRewrite({ what, values, erases }: RepairPlan['rewrites'][number]): string {
  if (values) return `${what} It is “${values.onCard}”, and we wrote “${values.ours}”.`;
  if (!erases) return what;
  const bytes = fromHex(erases);
  const text = String.fromCharCode(...bytes).replace(/[^ -~]/g, '.');
  return `${what} As text: “${text}”. In hex: ${toHex(bytes, ' ')}.`;
}
