import type { FieldDefinition, SegmentDefinition } from "../../../events/definitions.js";
import { LIMITS } from "../../../events/limits.js";
import { suggestion } from "../text/nearest.js";
import type { Argument } from "./argument.js";
import type { Statement } from "./statement.js";

const DATA_TYPES =
  "ARRAY BINARY BIT BYTE UBYTE CHAR DATE DECIMAL DOUBLE FLOAT INT UINT LONG ULONG OTHER SHORT USHORT STRUCT TIME TIMESTAMP XML".split(
    " ",
  );
const IMPLIED_BYTES: Readonly<Record<string, number>> = { F: 4, H: 2 };

/** Collects the FIELD and DFSMARSH statements of one segment. */
export class SegmentFields {
  readonly fields: FieldDefinition[] = [];
  key: SegmentDefinition["key"];
  private readonly byName = new Map<string, FieldDefinition>();
  private readonly byExternalName = new Map<string, FieldDefinition>();

  constructor(private readonly segment: Pick<SegmentDefinition, "name" | "bytes" | "source">) {}

  add(statement: Statement): void {
    const externalName = statement.get("EXTERNALNAME")?.word();
    const naming = externalName ? statement.get("NAME") : statement.need("NAME");
    const name = naming?.first().fieldName() ?? (externalName as string);
    const type = statement.get("TYPE")?.oneOf(["C", "X", "P", "F", "H"]) ?? "C";
    const dataType = statement.get("DATATYPE");
    // An XML document may live outside the segment, which START=0,BYTES=0 says.
    const least = dataType?.word() === "XML" ? 0 : 1;
    const field: FieldDefinition = {
      name,
      externalName,
      start: name.startsWith("/SX") ? undefined : this.startOf(statement, name, least),
      bytes: bytesOf(statement, least, name.startsWith("/SX") ? 4 : IMPLIED_BYTES[type]),
      type,
      dataType: dataType && checkedDataType(dataType),
      parent: statement.get("PARENT")?.word(),
      redefines: statement.get("REDEFINES")?.word(),
      maxOccurs: statement.get("MAXOCCURS")?.number(0, 2 ** 31 - 1),
      caseName: statement.get("CASENAME")?.word(),
    };
    if (naming) this.register(this.byName, name, field, statement);
    this.register(this.byExternalName, externalName ?? name, field, statement);
    this.fields.push(field);

    const [, sequence, uniqueness] = naming?.items(3) ?? [];
    if (sequence?.oneOf(["SEQ"])) {
      this.setKey(field, uniqueness?.oneOf(["U", "M"]) !== "M", statement);
    }
  }

  marshal(statement: Statement): void {
    const field = this.fields.pop();
    if (!field) throw statement.fault("DFSMARSH has no FIELD before it; move it after its field");
    this.fields.push({
      ...field,
      encoding: statement.encoding(),
      converter:
        statement.get("INTERNALTYPECONVERTER")?.word() ??
        statement.get("USERTYPECONVERTER")?.text(),
      signed: statement.get("ISSIGNED")?.isYes(),
    });
  }

  private register(
    names: Map<string, FieldDefinition>,
    name: string,
    field: FieldDefinition,
    statement: Statement,
  ): void {
    // The cases of a map are alternatives, so each may use a name again.
    const scoped = scopedName(name, field.caseName);
    if (names.has(scoped)) {
      throw statement.fault(`${this.segment.name} already has a field ${name}; rename one`);
    }
    names.set(scoped, field);
  }

  private startOf(statement: Statement, name: string, least: number): number | undefined {
    const after = statement.get("STARTAFTER");
    if (after && !statement.get("START")) {
      statement.warn(`STARTAFTER is not followed, so ${name} is not decoded`, after);
      return undefined;
    }
    const relative = statement.get("RELSTART")?.number(1, LIMITS.segmentBytes);
    if (relative === undefined || statement.get("START")) {
      return statement.need("START").number(least, LIMITS.segmentBytes) || undefined;
    }
    const parent = statement.get("PARENT");
    if (!parent) return relative;
    const holder = [statement.get("CASENAME")?.word(), undefined]
      .map((caseName) => scopedName(parent.word(), caseName))
      .map((scoped) => this.byExternalName.get(scoped) ?? this.byName.get(scoped))
      .find(Boolean);
    if (!holder) {
      throw parent.fault(
        `${parent.word()} is not an earlier field of the segment; define it first`,
      );
    }
    return holder.start && holder.start + relative - 1;
  }

  private setKey({ name, start, bytes }: FieldDefinition, unique: boolean, statement: Statement) {
    const { segment } = this;
    if (this.key) {
      // A virtual logical child may be sequenced by several fields.
      if (segment.source) return;
      throw statement.fault(
        `${segment.name} already has the sequence field ${this.key.field}; remove SEQ from one`,
      );
    }
    if (!start || !bytes)
      throw statement.fault(`the key ${name} has no place; give START and BYTES`);
    if (bytes > LIMITS.keyBytes) {
      throw statement.fault(`the key ${name} has ${bytes} bytes; shorten it to ${LIMITS.keyBytes}`);
    }
    const end = start + bytes - 1;
    if (!segment.source && end > segment.bytes) {
      throw statement.fault(
        `the key ${name} ends at byte ${end} but ${segment.name} has ${segment.bytes}; correct START or BYTES`,
      );
    }
    this.key = { field: name, offset: start - 1, bytes, unique };
  }
}

const scopedName = (name: string, caseName = ""): string => `${caseName} ${name}`;

function bytesOf(statement: Statement, least: number, implied: number | undefined): number {
  const given = statement.get("BYTES") ?? statement.get("MAXBYTES");
  if (!given && implied) return implied;
  return (given ?? statement.need("BYTES")).number(least, LIMITS.segmentBytes);
}

function checkedDataType(argument: Argument): string {
  const word = argument.word();
  if (DATA_TYPES.includes(word) || /^DECIMAL\(\d{1,3}(?:,\d{1,3})?\)$/.test(word)) return word;
  const remedy = word.startsWith("DECIMAL")
    ? "write DECIMAL(digits,scale)"
    : suggestion(word.replace(/\(.*/, ""), DATA_TYPES);
  throw argument.fault(`cannot be ${word}; ${remedy}`);
}
