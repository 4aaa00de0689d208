export interface ReaderFinding {
  tone: 'good' | 'warn' | 'bad' | 'info';
  cause: string;
  cure?: string;
}

/** One thing that the self-test tried, on the card and on our simulator of the same chip. */
export interface ProbeResult {
  probe: string;
  card: string;
  simulator: string;
}

export const SCREEN_NAMES = {
  desk: 'Desk',
  cardholders: 'Cardholders',
  inspect: 'Inspect',
  scheme: 'Scheme',
  batch: 'Batch',
  learn: 'Learn',
  settings: 'Settings',
} as const;
export type Screen = keyof typeof SCREEN_NAMES;

export type MenuCommand = Screen | 'read-card' | 'glossary' | 'reader-check' | 'support-bundle';
