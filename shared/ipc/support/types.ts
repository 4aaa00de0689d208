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
