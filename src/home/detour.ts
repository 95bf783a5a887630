import type { Position } from "../../events/values.js";

/** The snapshots that one read has found to be damaged, and that its further views pass over. */
export class Detour {
  /** Rises whenever there is more to pass over. */
  turns = 0;
  private before = Number.POSITIVE_INFINITY;
  private readonly layers = new Set<string>();

  /** Earlier snapshots that share one of the layers would only fail in the same way. */
  avoid(snapshot: Position, layers: readonly string[] = []): void {
    this.turns++;
    this.before = Math.min(this.before, snapshot);
    for (const layer of layers) this.layers.add(layer);
  }

  admits(snapshot: Position, layers: readonly string[] = []): boolean {
    return snapshot < this.before && !layers.some((layer) => this.layers.has(layer));
  }
}

/**
 * Yields what `read` yields. If it fails on a damaged snapshot it starts again, and what has been
 * given already is left out. So it must give the same items each time.
 */
export async function* resuming<T>(read: (detour: Detour) => AsyncIterable<T>): AsyncGenerator<T> {
  const detour = new Detour();
  for (let given = 0; ; ) {
    const { turns } = detour;
    try {
      let seen = 0;
      for await (const item of read(detour)) {
        if (++seen <= given) continue;
        given = seen;
        yield item;
      }
      return;
    } catch (error) {
      if (detour.turns === turns) throw error;
    }
  }
}
