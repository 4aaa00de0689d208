export const PAPERS = ['a4', 'card'] as const;
export type Paper = (typeof PAPERS)[number];

export interface Printer {
  /** The system's name for it. */
  name: string;
  displayName: string;
}

export interface PrintJob {
  paper: Paper;
  /** Without one, the system's dialog asks. */
  printer?: string;
  /** For a driver whose card stands upright. */
  turned?: boolean;
}

/** A `Failure` would lose its code between threads. */
export type PrintOutcome = 'sent' | 'cancelled' | { failed: string };
