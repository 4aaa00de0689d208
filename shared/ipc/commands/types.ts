/** What a command prints: as JSON, and in words. */
export interface Printout {
  json: object;
  lines: string[];
}
