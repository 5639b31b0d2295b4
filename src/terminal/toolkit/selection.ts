const STEPS = new Map([
  ['up', -1],
  ['ctrl-p', -1],
  ['down', 1],
  ['ctrl-n', 1],
  ['home', -Infinity],
  ['end', Infinity],
]);

/** A cursor in a list that scrolls. The cursor stays on its entry when other entries come and go. */
export class Selection<Entry extends { id: string }> {
  private rows: readonly Entry[] = [];
  private index = 0;
  private top = 0;

  get entries(): readonly Entry[] {
    return this.rows;
  }

  get current(): Entry | undefined {
    return this.rows[this.index];
  }

  update(entries: readonly Entry[]): void {
    const kept = entries.findIndex(({ id }) => id === this.current?.id);
    this.rows = entries;
    this.move(kept < 0 ? 0 : kept - this.index);
  }

  /** Acts on a key. False if the key does not move the cursor. */
  handle(key: string): boolean {
    this.move(STEPS.get(key) ?? 0);
    return STEPS.has(key);
  }

  /** The entries that fit in `height` lines, including the current entry. */
  visible(height: number): Entry[] {
    this.top = Math.max(0, this.index - height + 1, Math.min(this.top, this.index, this.rows.length - height));
    return this.rows.slice(this.top, this.top + height);
  }

  private move(rows: number): void {
    this.index = Math.max(0, Math.min(this.rows.length - 1, this.index + rows));
  }
}
