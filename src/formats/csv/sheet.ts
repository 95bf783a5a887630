import type { Dbd } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import type { Column } from "../columns/columns.js";
import type { Fields, FieldsOf } from "../columns/fields.js";

/** What one column of a segment type's CSV file holds. Levels count from 0 at the root. */
export type Heading = { readonly name: string } & (
  | { readonly holds: "field"; readonly column: Column }
  | { readonly holds: "key"; readonly level: number; readonly column: Column | undefined }
  /** Tells apart the twins that share a key, so that dependents can name their parent. */
  | { readonly holds: "rank"; readonly level: number }
  /** The whole segment, where the fields alone do not give its bytes. */
  | { readonly holds: "data" }
);

export const DATA: Heading = { name: "_data", holds: "data" };
const RANK = "_rank";

/** The columns that a segment type's CSV file can have. */
export class Sheet {
  /** From the root down to the segment itself. */
  readonly lineage: readonly Fields[];
  readonly fields: Fields;
  /** The columns that say where a row belongs. */
  readonly address: readonly Heading[];
  readonly own: readonly Heading[];

  constructor(dbd: Dbd, segment: string, fieldsOf: FieldsOf) {
    this.fields = fieldsOf(segment);
    const lineage = [this.fields];
    for (let { parent } = this.fields.segment; parent; parent = fieldsOf(parent).segment.parent) {
      lineage.unshift(fieldsOf(parent));
    }
    this.lineage = lineage;
    this.address = lineage.flatMap(({ segment: { name, key }, keys: [column] }, level) => {
      const isOwn = name === segment;
      const ranked =
        !key?.unique && dbd.segments.some((child) => child.parent === name && !child.source);
      const headings: Heading[] = [];
      if (key && !isOwn) {
        headings.push({
          name: `${name}.${column?.name ?? key.field}`,
          holds: "key",
          level,
          column,
        });
      }
      if (ranked) headings.push({ name: isOwn ? RANK : `${name}.${RANK}`, holds: "rank", level });
      return headings;
    });
    this.own = this.fields.columns.map(fieldHeading);
  }

  /** An ancestor's key may go without its segment's name, unless the segment has such a field. */
  find(title: string): Heading | undefined {
    const name = title.trim().toUpperCase();
    const column = this.fields.find(name);
    if (column) return fieldHeading(column);
    const exact = [...this.address, DATA].find((heading) => heading.name.toUpperCase() === name);
    if (exact) return exact;
    for (const [level, ancestor] of [...this.lineage.slice(0, -1).entries()].reverse()) {
      const prefix = `${ancestor.segment.name}.`;
      const key = ancestor.find(name.startsWith(prefix) ? name.slice(prefix.length) : name);
      if (key && ancestor.keys.includes(key)) {
        return { name: prefix + key.name, holds: "key", level, column: key };
      }
    }
    return undefined;
  }

  named(titles: readonly string[]): Heading[] {
    const headings = titles.map(
      (title) => this.find(title) ?? fieldHeading(this.fields.named(title)),
    );
    const place = (heading: Heading) =>
      "level" in heading ? `${heading.holds} ${heading.level}` : heading.name;
    const places = new Set<string>();
    for (const heading of headings) {
      if (places.has(place(heading))) {
        throw refusal("BAD_CSV", `there are two columns for ${heading.name}; remove one`);
      }
      places.add(place(heading));
    }
    const missing = this.address.find((each) => each.holds === "key" && !places.has(place(each)));
    if (!missing) return headings;
    throw refusal(
      "BAD_CSV",
      `there is no column ${missing.name} to name each row's parent; add it`,
    );
  }

  /** The orders that a file without a header may have, the likeliest first. */
  defaults(): { headings: Heading[]; certain: boolean }[] {
    const { columns, mapped } = this.fields;
    const keys = this.address.filter(({ holds }) => holds === "key");
    const source = mapped.length > 0 ? mapped : columns;
    const plain = source.filter(({ redefines }) => !redefines);
    const apart = plain.filter((outer) => !plain.some((inner) => contains(outer, inner)));
    return [plain, source, columns, apart].map((chosen) => ({
      headings: [...keys, ...chosen.map(fieldHeading)],
      certain: chosen !== apart,
    }));
  }
}

const fieldHeading = (column: Column): Heading => ({ name: column.name, holds: "field", column });

const contains = (outer: Column, inner: Column): boolean =>
  outer.bytes > inner.bytes &&
  outer.offset <= inner.offset &&
  inner.offset + inner.bytes <= outer.offset + outer.bytes;
