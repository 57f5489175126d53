/** An open-addressed set of non-zero hashes. A `Set` would box them, and this is the indexer's inner loop. */
export class HashSet {
  count = 0;
  private slots: Int32Array;

  constructor(textLength: number) {
    this.slots = new Int32Array(textLength < 8192 ? 512 : 4096);
  }

  add(hash: number): void {
    const slots = this.slots;
    const mask = slots.length - 1;
    let at = hash & mask;
    for (; slots[at] !== 0; at = (at + 1) & mask) if (slots[at] === hash) return;
    slots[at] = hash;
    if (2 * ++this.count <= mask) return;
    this.slots = new Int32Array(4 * slots.length);
    this.count = 0;
    for (const each of slots) if (each !== 0) this.add(each);
  }

  values(): Int32Array {
    const values = new Int32Array(this.count);
    let next = 0;
    for (let at = 0; at < this.slots.length; at++) if (this.slots[at] !== 0) values[next++] = this.slots[at] ?? 0;
    return values;
  }
}
