export const MAX_DUMP_BYTES = 5 * 1024 * 1024;
/** Twice what the largest chip holds. */
export const MAX_CARD_BYTES = 64 * 1024;
