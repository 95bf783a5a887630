import type { Pcb, Psb } from "../../../events/definitions.js";
import { LIMITS } from "../../../events/limits.js";
import type { Statement } from "./statement.js";

interface SensitiveSegment {
  readonly name: string;
  readonly parent?: string;
  readonly procopt?: string;
  fields?: { name: string; start: number; replace?: false }[];
}

interface Draft {
  readonly statement: Statement;
  readonly head: Omit<Pcb, "segments">;
  readonly segments: SensitiveSegment[];
}

/** Takes the statements from the first PCB to PSBGEN, one at a time. */
export class PsbBuilder {
  private readonly drafts: Draft[] = [];
  private readonly names = new Set<string>();

  /** Gives the definition once `statement` closes it. */
  add(statement: Statement): Psb | undefined {
    if (statement.name === "PSBGEN") return this.finish(statement);
    if (statement.name === "PCB") this.addPcb(statement);
    else if (statement.name === "SENSEG") this.addSegment(statement);
    else this.addField(statement);
    return undefined;
  }

  private addPcb(statement: Statement): void {
    const head = readPcb(statement);
    if (head.name !== undefined) {
      if (this.names.has(head.name)) {
        throw statement.fault(`an earlier PCB is also named ${head.name}; rename one`);
      }
      this.names.add(head.name);
    }
    this.drafts.push({ statement, head, segments: [] });
  }

  private addSegment(statement: Statement): void {
    const draft = this.drafts.at(-1);
    if (draft?.head.type !== "DB") {
      throw statement.fault("SENSEG does not follow a PCB with TYPE=DB; move it after one");
    }
    const { segments } = draft;
    const name = statement.need("NAME").name();
    const given = statement.get("PARENT")?.name();
    const parent = given === "0" ? undefined : given;
    if (segments.some((segment) => segment.name === name)) {
      throw statement.fault(`the PCB is already sensitive to ${name}; remove one SENSEG`);
    }
    if (parent !== undefined && !segments.some((segment) => segment.name === parent)) {
      throw statement.fault(`the parent ${parent} of ${name} has no earlier SENSEG; add one`);
    }
    if (parent === undefined && segments[0]) {
      throw statement.fault(
        `${name} would be a second root beside ${segments[0].name}; give it a PARENT`,
      );
    }
    segments.push({ name, parent, procopt: procoptOf(statement) });
  }

  private addField(statement: Statement): void {
    const segment = this.drafts.at(-1)?.segments.at(-1);
    if (!segment) throw statement.fault("SENFLD has no SENSEG before it; move it after one");
    const replace = statement.get("REPLACE");
    segment.fields ??= [];
    segment.fields.push({
      name: statement.need("NAME").fieldName(),
      start: statement.need("START").number(1, LIMITS.segmentBytes),
      ...(replace && !replace.isYes() && { replace: false }),
    });
  }

  private finish(closing: Statement): Psb {
    const blind = this.drafts.find(({ head, segments }) => head.type === "DB" && !segments[0]);
    if (blind) throw blind.statement.fault("the PCB is sensitive to no segment; add a SENSEG");
    return {
      kind: "psb",
      name: closing.need("PSBNAME").name(),
      language: closing.get("LANG")?.word(),
      compatible: closing.get("CMPAT")?.isYes() ?? false,
      pcbs: this.drafts.map(({ head, segments }) => ({ ...head, segments })),
    };
  }
}

function readPcb(statement: Statement): Draft["head"] {
  const type = statement.need("TYPE").oneOf(["DB", "GSAM", "TP"]);
  const name = statement.get("PCBNAME")?.name() ?? statement.label;
  // On a TP PCB, NAME is a destination and not a database.
  if (type === "TP") return { type, name };
  const index = statement.get("PROCSEQD");
  if (index) statement.warn(`the Fast Path index ${index.name()} is not maintained`, index);
  return {
    type,
    name,
    dbd: (statement.get("DBDNAME") ?? statement.get("NAME") ?? statement.need("DBDNAME")).name(),
    procopt: procoptOf(statement) ?? (type === "DB" ? "A" : undefined),
    keyLength: statement.get("KEYLEN")?.number(0, 32_767),
    positioning: statement
      .get("POS")
      ?.oneOf(["SINGLE", "MULTIPLE"], { S: "SINGLE", M: "MULTIPLE" }),
    procseq: statement.get("PROCSEQ")?.name(),
  };
}

const procoptOf = (statement: Statement): string | undefined =>
  statement
    .get("PROCOPT")
    ?.matching(
      /^[AGIRDPONTELSHK]{1,4}$/,
      "up to four of A, G, I, R, D, P, O, N, T, E, L, S, H and K",
    );
