import { NO_RBA, type Rba } from "../../../events/values.js";
import { ONE, type Sum, ZERO } from "../digest/sum.js";

/** The most twins in a leaf, and the most parts in any other span. */
const WIDTH = 24;

/** What some neighbouring twins add to the digest, and `step` to the power of their number. */
interface Share {
  readonly value: Sum;
  readonly shift: Sum;
}

/** Neighbouring twins. A leaf has `rbas`, and any other span has `parts`. */
interface Span {
  twins: number;
  readonly rbas: Rba[];
  readonly parts: Span[] | undefined;
  /** Dropped when a twin in the span changes. */
  share: Share | undefined;
}

const leafOf = (rbas: Rba[]): Span => ({
  twins: rbas.length,
  rbas,
  parts: undefined,
  share: undefined,
});

const spanOver = (parts: Span[]): Span => ({
  twins: parts.reduce((sum, { twins }) => sum + twins, 0),
  rbas: [],
  parts,
  share: undefined,
});

const grouped = <T>(items: readonly T[]): T[][] =>
  Array.from({ length: Math.ceil(items.length / WIDTH) }, (_, at) =>
    items.slice(at * WIDTH, (at + 1) * WIDTH),
  );

function treeOf(rbas: Rba[]): Span {
  if (rbas.length <= WIDTH) return leafOf(rbas);
  let level = grouped(rbas).map(leafOf);
  while (level.length > WIDTH) level = grouped(level).map(spanOver);
  return spanOver(level);
}

/** Takes the later half off a span that has outgrown its width. */
function overflowOf(span: Span): Span | undefined {
  const { rbas, parts } = span;
  if ((parts ?? rbas).length <= WIDTH) return undefined;
  const later = parts ? spanOver(parts.splice(WIDTH / 2)) : leafOf(rbas.splice(WIDTH / 2));
  span.twins -= later.twins;
  return later;
}

/**
 * Forgets the shares on the way to a twin, or to the end, and lets `edit` change its leaf. Spans
 * are split when too wide and dropped when empty, so the depth is that of the list at its longest.
 */
function editAt(span: Span, index: number, growth: number, edit?: Edit): void {
  span.share = undefined;
  span.twins += growth;
  const { parts } = span;
  if (!parts) {
    edit?.(span.rbas, index);
    return;
  }
  let at = 0;
  let rest = index;
  for (; at < parts.length - 1 && rest >= (parts[at] as Span).twins; at++) {
    rest -= (parts[at] as Span).twins;
  }
  const part = parts[at] as Span;
  editAt(part, rest, growth, edit);
  const later = overflowOf(part);
  if (later) parts.splice(at + 1, 0, later);
  else if (part.twins === 0) parts.splice(at, 1);
}

type Edit = (rbas: Rba[], index: number) => void;

/** How the twins of one type count in the digest. */
export interface Valuation {
  readonly step: Sum;
  valueAt(rba: Rba): Sum;
}

function shareOf(span: Span, from: number, to: number, valuation: Valuation): Share {
  const whole = from <= 0 && to >= span.twins;
  if (whole && span.share) return span.share;
  let value = ZERO;
  let shift = ONE;
  if (span.parts) {
    let start = 0;
    for (const part of span.parts) {
      if (start < to && start + part.twins > from) {
        const share = shareOf(part, from - start, to - start, valuation);
        value = value.plus(share.value.times(shift));
        shift = shift.times(share.shift);
      }
      start += part.twins;
    }
  } else {
    const [first, end] = [Math.max(from, 0), Math.min(to, span.twins)];
    for (let index = end - 1; index >= first; index--) {
      value = value.times(valuation.step).plus(valuation.valueAt(span.rbas[index] as Rba));
    }
    shift = valuation.step.power(end - first);
  }
  const share = { value, shift };
  if (whole) span.share = share;
  return share;
}

/**
 * The RBAs of a twin chain, in a tree that counts them. An insert or a delete moves every later
 * twin with the same key by one rank, so the digest needs their joint value. Each span remembers
 * its share of that, and a change anywhere among n twins costs log n.
 */
export class TwinList {
  private root: Span;
  /** The leaf that was read last, since scans and the ends of searches stay in one. */
  private near: readonly Rba[];
  private nearStart = 0;

  constructor(rbas: Rba[]) {
    this.root = treeOf(rbas);
    this.near = this.root.rbas;
  }

  get length(): number {
    return this.root.twins;
  }

  at(index: number): Rba {
    if (index < 0 || index >= this.root.twins) return NO_RBA;
    if (index < this.nearStart || index >= this.nearStart + this.near.length) this.moveTo(index);
    return this.near[index - this.nearStart] as Rba;
  }

  insert(index: number, rba: Rba): void {
    this.resize(index, 1, (rbas, at) => rbas.splice(at, 0, rba));
  }

  remove(index: number): void {
    this.resize(index, -1, (rbas, at) => rbas.splice(at, 1));
  }

  changed(index: number): void {
    editAt(this.root, index, 0);
  }

  /** The sum of step^(index - from) * value(index), from `from` up to `to`. */
  valueBetween(from: number, to: number, valuation: Valuation): Sum {
    return shareOf(this.root, from, to, valuation).value;
  }

  private resize(index: number, growth: number, edit: Edit): void {
    editAt(this.root, index, growth, edit);
    const later = overflowOf(this.root);
    if (later) this.root = spanOver([this.root, later]);
    else if (this.root.twins === 0) this.root = leafOf([]);
    this.near = this.root.rbas;
    this.nearStart = 0;
  }

  private moveTo(index: number): void {
    let span = this.root;
    let start = 0;
    while (span.parts) {
      for (span of span.parts) {
        if (index < start + span.twins) break;
        start += span.twins;
      }
    }
    this.near = span.rbas;
    this.nearStart = start;
  }
}
