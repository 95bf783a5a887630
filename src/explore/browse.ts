/** A database as a tree, a page of twins or one segment at a time. */
import { isRandomized } from "../../events/definitions.js";
import { NO_RBA, toHex } from "../../events/values.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { dataOf, isVisible, type Located, locatedAt } from "../../projections/image/located.js";
import type { Fields, FieldsOf } from "../formats/columns/fields.js";
import { codePage, isCodePage } from "../formats/text/code-page.js";
import type { Step } from "../history/compare-trees.js";
import type { ReadableStep } from "../history/segment-change.js";
import { keysMeant } from "../history/typed-key.js";
import type { Site } from "../home/site.js";
import { dependentList, rootList } from "./browse-twins.js";
import { type DatabaseAt, withHeldFields } from "./browse-views.js";

const PAGE = { roots: 20, dependents: 10 };
const PREVIEW_CHARACTERS = 120;

export interface TwinQuery extends DatabaseAt {
  /** Without these, the roots. */
  readonly parent?: readonly Step[] | undefined;
  readonly segment?: string | undefined;
  /** Where the page starts, from 0. Without it, the page that has `key`, or else the first. */
  readonly first?: number | undefined;
  /** A value of the key field, or X'..'. */
  readonly key?: string | undefined;
  readonly rank?: number | undefined;
}

/** Null where the database or the parent is not there at the moment. */
export const twinPage = (site: Site, query: TwinQuery) =>
  withHeldFields(site, query, (image, fields) => {
    const { schema } = image;
    const parent = find(image, query.parent ?? []);
    if (query.parent?.length && !parent) return null;
    const type = schema.childOf(parent?.type, query.segment ?? schema.root.name);
    const twins = parent ? dependentList(parent, type) : rootList(image);
    const size = parent ? PAGE.dependents : PAGE.roots;
    const inKeyOrder = parent !== undefined || !isRandomized(schema.dbd);

    const meant = query.key === undefined ? [] : keysMeant(fields(type.name), query.key);
    const places = meant.map((key) => {
      const index = twins.placeOf(Buffer.from(key, "hex")) + (query.rank ?? 0);
      const twin = index < twins.length ? twins.at(index) : undefined;
      const path = twin && pathOf(twin, fields);
      return { index, path, exact: path?.at(-1)?.key === key };
    });
    const place = places.find(({ exact }) => exact) ?? (inKeyOrder ? places[0] : undefined);

    const wanted = Math.min(query.first ?? place?.index ?? 0, Math.max(0, twins.length - 1));
    const first = wanted - (wanted % size);
    return {
      segment: type.name,
      keyField: fields(type.name).keys[0]?.name ?? null,
      inKeyOrder,
      total: twins.length,
      first,
      size,
      /** The twin with the key, or where they are in key order, the next higher. */
      found: place?.path ? { path: place.path, exact: place.exact } : null,
      rows: Array.from({ length: Math.min(size, twins.length - first) }, (_, index) =>
        rowOf(twins.at(first + index), fields),
      ),
    };
  });

/** Null where it is not there at the moment. */
export const segmentDetail = (site: Site, query: DatabaseAt & { path: readonly Step[] }) =>
  withHeldFields(site, query, (image, fieldsOf) => {
    const located = find(image, query.path);
    if (!located) return null;
    const { store, type, rba } = located;
    const data = dataOf(located);
    const fields = fieldsOf(type.name);
    const { geometry } = store.segments.spaceOf(type);
    const page = fields.segment.encoding ?? image.schema.dbd.encoding;
    const { name: encoding, decode } = codePage(page && isCodePage(page) ? page : undefined);
    return {
      path: pathOf(located, fieldsOf),
      hidden: !isVisible(located),
      store: store.name,
      group: type.group,
      dataSet: geometry.name,
      block: geometry.blockOf(rba),
      rba: rba as number,
      hex: toHex(data),
      encoding,
      /** One character for each byte. */
      text: Array.from(data, (byte) => decode(Uint8Array.of(byte)))
        .join("")
        .replace(/[\p{C}\ufffd]/gu, "."),
      fields: fields.read(data).map(({ column, value, start, end }) => ({
        name: column.name,
        type: column.as.kind,
        isKey: fields.keys.includes(column),
        value,
        start,
        end,
      })),
    };
  });

function find(image: DatabaseImage, path: readonly Step[]): Located | undefined {
  let found: Located | undefined;
  for (const { segment, key: hex, rank } of path) {
    // A link may come from a moment with another DBD.
    const types = found ? found.type.children : [image.schema.root];
    const type = types.find(({ name }) => name === segment);
    const key = Buffer.from(hex, "hex");
    if (type?.keyBytes !== key.length) return undefined;
    const store = found?.store ?? image.findStore(key);
    const run = store?.run(found?.rba ?? NO_RBA, type, key);
    if (!store || !run || rank >= run.length) return undefined;
    found = locatedAt(store, found, type, run.at(rank), { key, rank });
  }
  return found;
}

const pathOf = ({ path }: Located, fields: FieldsOf): ReadableStep[] =>
  path.map(({ segment, key, rank }) => {
    const value = fields(segment).keyValue(key);
    return { segment, key: toHex(key), rank, ...(value !== undefined && { value }) };
  });

function rowOf(located: Located, fields: FieldsOf) {
  const { store, type, rba } = located;
  return {
    path: pathOf(located, fields),
    /** Deleted, and kept only for a logical path. */
    hidden: !isVisible(located),
    preview: previewOf(fields(type.name), dataOf(located)),
    childTypes: type.children
      .filter((child) => store.segments.pointer(type, rba, child.firstInParent) !== NO_RBA)
      .map(({ name }) => name),
  };
}

/** The values after the key. A copybook's fields stand for the DBD's, which cover the same bytes. */
const previewOf = (fields: Fields, data: Uint8Array): string =>
  fields
    .read(data)
    .filter(({ column }) => fields.mapped.length === 0 || fields.mapped.includes(column))
    .filter(({ column, value }) => value && !column.redefines && !fields.keys.includes(column))
    .map(({ value }) => value)
    .join(" · ")
    .slice(0, PREVIEW_CHARACTERS);
