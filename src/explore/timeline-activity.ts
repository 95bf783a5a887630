/** When a database was updated. The updates of a commit are a microsecond apart, and form one run. */
export class Activity {
  private readonly starts: number[] = [];
  /** The number of updates before each run. */
  private readonly earlier: number[] = [];
  private total = 0;
  private last = Number.NEGATIVE_INFINITY;

  add(time: number): void {
    if (time !== this.last + 1) {
      this.starts.push(time);
      this.earlier.push(this.total);
    }
    this.last = time;
    this.total++;
  }

  /** The number of updates in each of `count` equal steps from `from` on. */
  density(from: number, stepMicros: number, count: number): number[] {
    const edges = Array.from({ length: count + 1 }, (_, at) => this.before(from + at * stepMicros));
    return edges.slice(1).map((edge, at) => edge - (edges[at] as number));
  }

  private before(time: number): number {
    let [low, high] = [0, this.starts.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.starts[middle] as number) < time) low = middle + 1;
      else high = middle;
    }
    if (low === 0) return 0;
    const begun = (this.earlier[low - 1] as number) + time - (this.starts[low - 1] as number);
    return Math.min(begun, this.earlier[low] ?? this.total);
  }
}
