/** What reading a typed value gives: its clean form, or what is wrong as the end of a sentence. */
export type Parsed<T> = { value: T } | { problem: string };
