/** The DBDs of a database, its secondary indexes and its logical relatives as HALDBs. */
import { type Dbd, primaryIndexOf, type SegmentDefinition } from "../../../events/definitions.js";
import { GROUP_LETTERS } from "../../../events/layout.js";
import { ILK_BYTES } from "../../../events/prefix.js";
import type { Catalog } from "../../../projections/catalog/catalog.js";
import { indexesOf, relationshipsOf } from "../../../projections/catalog/relations.js";
import { linked } from "../../catalog/link.js";
import { parseDefinitions } from "../../formats/generation/definitions.js";
import { SourceEditor, wordsIn } from "../../formats/generation/source-editor.js";
import { writeDbd } from "../../formats/generation/write-dbd.js";
import { convertIndex } from "./convert-index.js";
import { pairPhysically } from "./convert-pairing.js";
import { convertibleGroup } from "./convertible.js";
import type { PartitionOptions } from "./options.js";

export interface Converted {
  readonly old: Dbd;
  readonly dbd: Dbd;
  readonly source: string;
  /** For each data set group, the old ones that it takes the place of. */
  readonly groups: readonly (readonly number[])[];
  /** Its primary index, which is needed no more. */
  readonly dropped?: string;
  readonly warnings: readonly string[];
}

type Options = Pick<PartitionOptions, "osam" | "oneGroup">;

/** A group without segments disappears, as DSGROUP may skip no letter. */
function groupsOf({ segments }: Dbd, { oneGroup }: Options): number[][] {
  const used = [...new Set(segments.map(({ group }) => group))].sort((a, b) => a - b);
  return oneGroup ? [used] : used.map((group) => [group]);
}

/** A HALDB has no hierarchic pointers, and a PHIDAM root none that only go forward. */
function pointerFor({ level }: SegmentDefinition, isPhidam: boolean, stated: string): string {
  const twin = stated.replace(/^HIER/, "TWIN").replace(/^H(B?)$/, "T$1");
  return level === 1 && isPhidam ? twin.replace(/^TWIN$/, "TWINBWD").replace(/^T$/, "TB") : twin;
}

function convertDatabase(dbd: Dbd, source: SourceEditor, options: Options): void {
  const access = dbd.access === "HDAM" ? "PHDAM" : "PHIDAM";
  for (const opening of source.all("DBD")) {
    const method = options.osam ? "OSAM" : wordsIn(opening.get("ACCESS"))[1];
    opening.set({ ACCESS: method ? [access, method] : access, PSNAME: undefined });
  }
  for (const dataSet of source.all("DATASET")) dataSet.remove();
  for (const lchild of source.all("LCHILD")) {
    const [, owner] = wordsIn(lchild.get("NAME"));
    if (owner && owner === primaryIndexOf(dbd)?.dbd) lchild.remove();
  }
  for (const field of source.all("FIELD")) {
    const isSized = field.name?.startsWith("/SX") && field.get("BYTES");
    if (isSized) field.set({ BYTES: String(ILK_BYTES) });
  }
  const groups = groupsOf(dbd, options);
  for (const [at, segm] of source.all("SEGM").entries()) {
    const segment = dbd.segments[at] as SegmentDefinition;
    const stated = wordsIn(segm.get("POINTER"));
    const pointers = stated.map((each) => pointerFor(segment, access === "PHIDAM", each));
    if (String(pointers) !== String(stated)) {
      segm.set({ POINTER: pointers.length > 1 ? pointers : pointers[0] });
    }
    const group = groups.findIndex((old) => old.includes(segment.group));
    segm.set({ DSGROUP: group > 0 ? GROUP_LETTERS[group] : undefined });
  }
}

function warningsFor({ databases }: Catalog, { name, segments }: Dbd): string[] {
  return segments
    .flatMap(({ lchildren }) => lchildren)
    .flatMap(({ xdfld, dbd, pointer }) => {
      if (xdfld && databases[dbd]?.indexed !== name) {
        return `${dbd}, an index of ${name}, is not defined and so not converted; define it first`;
      }
      if (!xdfld || pointer !== "SYMB") return [];
      const remedy = "if programs read it there, add a /CK field to DDATA";
      return `a PSINDEX has no symbolic pointer, so ${dbd} loses its target's key; ${remedy}`;
    });
}

/**
 * The database, its relatives, and then their indexes. Each is edited from the source that it was
 * defined with, so that comments and the keywords that have no effect here survive.
 */
export function convertDbds(
  catalog: Catalog,
  db: string,
  sources: Readonly<Record<string, string>>,
  options: Options = {},
): Converted[] {
  const group = convertibleGroup(catalog, db);
  const indexes = group.flatMap(({ name }) => indexesOf(catalog, name));
  const members = new Map(
    [...group, ...indexes.map((index) => catalog.databases[index.db] as Dbd)].map((dbd) => [
      dbd.name,
      { dbd, source: new SourceEditor(sources[dbd.name] ?? writeDbd(dbd), dbd.name) },
    ]),
  );
  const member = (name: string) => members.get(name) as { dbd: Dbd; source: SourceEditor };
  for (const { source } of members.values()) {
    for (const statement of [...source.all("PART"), ...source.all("PARTDBD")]) statement.remove();
  }
  for (const dbd of group) convertDatabase(dbd, member(dbd.name).source, options);
  for (const index of indexes) convertIndex(index, member(index.db), member(index.target.db));
  for (const { name } of group) {
    for (const { child, parent, pair } of relationshipsOf(catalog, name)) {
      if (child.db !== name || !pair?.source) continue;
      pairPhysically({ child, parent, pair }, member(child.db), member(parent.db));
    }
  }

  const parsed: Record<string, Dbd> = {};
  for (const [name, { source }] of members) {
    const [only] = parseDefinitions(Buffer.from(source.text), `the converted ${name}`);
    parsed[name] = only?.definition as Dbd;
  }
  return [...members.values()].map(({ dbd: old, source }) => ({
    old,
    dbd: linked(parsed[old.name] as Dbd, parsed),
    source: source.text,
    groups: groupsOf(old, options),
    dropped: primaryIndexOf(old)?.dbd,
    warnings: warningsFor(catalog, old),
  }));
}
