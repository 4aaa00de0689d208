/** FNV-1a. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}

/** A map from keys to the entries of a list. A key is worked out again when it is met: kept, they would outweigh the list. */
export class KeyIndex<T> {
  /** Each is a place in the list, plus one. */
  private readonly places: Int32Array;
  private readonly hashes: Int32Array;

  constructor(
    private readonly list: T[],
    private readonly keysOf: (entry: T) => string[],
    mostKeysEach: number,
  ) {
    const size = Math.ceil(1.5 * list.length * mostKeysEach) + 1;
    [this.places, this.hashes] = [new Int32Array(size), new Int32Array(size)];
  }

  get(key: string): T | undefined {
    const place = this.places[this.slotOf(key, hashOf(key))]!;
    return place ? this.list[place - 1] : undefined;
  }

  set(key: string, place: number): void {
    const hash = hashOf(key);
    const slot = this.slotOf(key, hash);
    this.places[slot] = place + 1;
    this.hashes[slot] = hash;
  }

  private slotOf(key: string, hash: number): number {
    for (let slot = hash % this.places.length; ; slot = (slot + 1) % this.places.length) {
      const place = this.places[slot]!;
      if (!place || (this.hashes[slot] === hash && this.keysOf(this.list[place - 1]!).includes(key)))
        return slot;
    }
  }
}
