/** What a PCB lets a program see of a hierarchy, and do to it. */
import type { FieldDefinition, Pcb } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import type { Catalog } from "../../projections/catalog/catalog.js";
import type { CodePage } from "../formats/text/code-page.js";
import { FieldView } from "./field-view.js";
import type { Kind } from "./hierarchy/hierarchy.js";
import { blankIn } from "./padded.js";

export type Permission = "get" | "insert" | "replace" | "delete" | "path";

export interface Sensitive {
  readonly name: string;
  readonly kind: Kind;
  readonly parent: Sensitive | undefined;
  /** In the order of their SENSEG statements. */
  readonly children: readonly Sensitive[];
  readonly may: Readonly<Record<Permission, boolean>>;
  /** PROCOPT=K: an SSA may name it, but its data is never returned. */
  readonly keyOnly: boolean;
  readonly view: FieldView | undefined;
}

export interface Sensitivity {
  readonly root: Sensitive;
  readonly segments: ReadonlyMap<string, Sensitive>;
  readonly page: CodePage;
  /** Whether the roots are reached through a secondary index. */
  readonly indexed: boolean;
}

export const loads = (pcb: Pcb): boolean => pcb.type === "DB" && /L/.test(pcb.procopt ?? "");

export function sensitivityOf(pcb: Pcb, root: Kind, catalog: Catalog, page: CodePage): Sensitivity {
  const segments = new Map<string, Sensitive & { children: Sensitive[] }>();
  const mismatch = (cause: string) =>
    refusal("PSB_MISMATCH", `a PCB on ${pcb.dbd} ${cause}; correct the PSB and define it again`);

  for (const { name, parent: parentName, procopt, fields } of pcb.segments) {
    const parent = segments.get(parentName ?? "");
    const kind = (parent?.kind.children ?? [root]).find((each) => each.name === name);
    if (!kind) {
      const where = parent ? `under ${parent.name}` : "as the root";
      throw mismatch(`has ${name} ${where}, and the database does not`);
    }
    const sensitiveFields = fields?.map((field) => {
      const layout = kind.layoutOf(field.name);
      if (!layout) throw mismatch(`names the field ${field.name}, which ${name} does not have`);
      return {
        ...layout,
        name: field.name,
        at: field.start - 1,
        replaceable: field.replace ?? true,
      };
    });
    const options = procopt ?? pcb.procopt ?? "A";
    const segment = {
      name,
      kind,
      parent,
      children: [],
      may: {
        get: /[AGRD]/.test(options),
        insert: /[AI]/.test(options),
        replace: /[AR]/.test(options),
        delete: /[AD]/.test(options),
        path: /P/.test(options + pcb.procopt),
      },
      keyOnly: options.includes("K"),
      view:
        sensitiveFields &&
        new FieldView(kind, sensitiveFields, fieldsOf(catalog, pcb.dbd, name), blankIn(page)),
    };
    parent?.children.push(segment);
    segments.set(name, segment);
  }
  const indexed = pcb.procseq !== undefined;
  return { root: segments.get(root.name) as Sensitive, segments, page, indexed };
}

function fieldsOf(catalog: Catalog, db = "", name: string): readonly FieldDefinition[] {
  const definitionOf = (dbd: string, segment: string) =>
    catalog.databases[dbd]?.segments.find((each) => each.name === segment);
  const own = definitionOf(db, name);
  const sources = own?.source?.map(({ dbd, segment }) => definitionOf(dbd, segment)) ?? [];
  return [own, ...sources].flatMap((segment) => segment?.fields ?? []);
}

/** The root first. */
export const lineageOf = (segment: Sensitive): Sensitive[] =>
  segment.parent ? [...lineageOf(segment.parent), segment] : [segment];
