/** Joins DBDs that name each other, and checks that they agree, as ACBGEN does. */
import {
  type Dbd,
  isIndex,
  isPartitioned,
  type LogicalChild,
  type SegmentDefinition,
} from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import {
  concatenatedKeyBytes,
  describeIndex,
  lineageOf,
  segmentNamed,
  totalBytes,
} from "../../projections/catalog/relations.js";
import { maintainedBytes } from "../../projections/image/index-entries.js";
import { checkLogicalDbd } from "../dli/hierarchy/check-logical.js";
import { suggestion } from "../formats/text/nearest.js";
import { checkPdfPartners } from "./pdf.js";

type Databases = Readonly<Record<string, Dbd>>;

const RELATABLE = ["HDAM", "HIDAM", "PHDAM", "PHIDAM", "HISAM"];

const disagree = (db: string, cause: string) => refusal("DEFINITIONS_DISAGREE", `${db}: ${cause}`);

/** The DBD with what it can learn from the others. A partner that is absent leaves a gap. */
export function linked(dbd: Dbd, databases: Databases): Dbd {
  checkPdfPartners(dbd, databases);
  if (isIndex(dbd)) return { ...dbd, indexed: indexedBy(dbd, databases) };
  if (dbd.access === "LOGICAL") checkLogicalDbd(dbd, physicalAmong(databases));
  if (!RELATABLE.includes(dbd.access)) return dbd;
  const segments = dbd.segments.map((segment) => {
    const { logicalParent } = segment;
    const partner = databases[logicalParent?.dbd ?? ""];
    if (!logicalParent || !partner) return segment;
    const keyBytes = checkedParentKey(dbd, segment, partner);
    return { ...segment, logicalParent: { ...logicalParent, keyBytes } };
  });
  return { ...dbd, segments };
}

const physicalAmong = (databases: Databases): Databases =>
  Object.fromEntries(
    Object.values(databases)
      .filter(({ access }) => access !== "LOGICAL")
      .map((dbd) => [dbd.name, linked(dbd, databases)]),
  );

function requireSameFamily(dbd: Dbd, other: Dbd): void {
  if (isPartitioned(dbd) === isPartitioned(other)) return;
  const cause = `it is ${dbd.access} and ${other.name} is ${other.access}`;
  throw disagree(dbd.name, `${cause}; related databases are all HALDBs, or none is`);
}

function indexedBy(index: Dbd, databases: Databases): string | undefined {
  const dbd = databases[index.segments[0]?.lchildren[0]?.dbd ?? ""];
  if (!dbd || !RELATABLE.includes(dbd.access)) return undefined;
  for (const target of dbd.segments) {
    const child = target.lchildren.find((each) => each.xdfld && each.dbd === index.name);
    if (!child) continue;
    requireSameFamily(index, dbd);
    checkSource(dbd, target, child);
    const spec = describeIndex(dbd, target, child, index);
    const { key, bytes = 0 } = index.segments[0] ?? {};
    const keyBytes = spec.constant.length / 2 + totalBytes([...spec.search, ...spec.subsequence]);
    if (key?.offset !== 0 || key.bytes !== keyBytes) {
      const wanted = `XDFLD ${spec.field} of ${dbd.name} makes keys of ${keyBytes} bytes`;
      throw disagree(index.name, `${wanted}; give its sequence field START=1,BYTES=${keyBytes}`);
    }
    if (bytes < maintainedBytes(spec)) {
      const wanted = `XDFLD ${spec.field} of ${dbd.name} fills ${maintainedBytes(spec)} bytes`;
      throw disagree(index.name, `${wanted}, but its segment has ${bytes}; raise BYTES`);
    }
    return dbd.name;
  }
  return undefined;
}

function checkSource(dbd: Dbd, target: SegmentDefinition, { xdfld }: LogicalChild): void {
  const { name, segment = target.name, ...fields } = xdfld as NonNullable<typeof xdfld>;
  const lineage = lineageOf(dbd, segment);
  const source = lineage.at(-1);
  if (!source || !lineage.includes(target) || source.source) {
    const wanted = `${target.name} or a stored dependent of it`;
    throw disagree(dbd.name, `XDFLD ${name} has SEGMENT=${segment}; name ${wanted}`);
  }
  for (const named of [...fields.search, ...fields.subsequence, ...fields.duplicateData]) {
    const field = source.fields.find((each) => each.name === named);
    if (!field) {
      const remedy = suggestion(
        named,
        source.fields.map((each) => each.name),
      );
      throw disagree(dbd.name, `XDFLD ${name} uses ${named}, which ${segment} lacks; ${remedy}`);
    }
    const room = named.startsWith("/CK") ? concatenatedKeyBytes(dbd, segment) : source.bytes;
    if (field.start && field.start - 1 + field.bytes > room) {
      throw disagree(dbd.name, `${named} of ${segment} ends after byte ${room}; correct it`);
    }
  }
}

function checkedParentKey(dbd: Dbd, child: SegmentDefinition, partner: Dbd): number {
  const fault = (cause: string) => disagree(dbd.name, `logical child ${child.name}: ${cause}`);
  const name = child.logicalParent?.segment;
  const parent = RELATABLE.includes(partner.access) ? segmentNamed(partner, name) : undefined;
  const lchild = parent?.lchildren.find(
    (each) => each.segment === child.name && each.dbd === dbd.name,
  );
  if (!parent || parent.source) throw fault(`${partner.name} stores no ${name}; correct PARENT`);
  if (!lchild)
    throw fault(`${name} in ${partner.name} needs LCHILD NAME=(${child.name},${dbd.name})`);
  requireSameFamily(dbd, partner);
  if (!child.parent || child.minBytes !== undefined) {
    throw fault("it must be a dependent of fixed length");
  }
  const pair = segmentNamed(partner, lchild.pair);
  const ambiguous = [...lineageOf(partner, name), ...lineageOf(dbd, pair && child.parent)].find(
    ({ key }) => !key?.unique,
  );
  if (ambiguous)
    throw fault(`it is found by key through ${ambiguous.name}; give that a unique key`);
  const keyBytes = concatenatedKeyBytes(partner, name);
  if (child.bytes < keyBytes) {
    throw fault(`it starts with the ${keyBytes}-byte concatenated key of ${name}; raise BYTES`);
  }
  if (!lchild.pair) return keyBytes;

  const origin = pair?.source?.[0] ?? pair?.logicalParent;
  const leadsBack =
    origin?.dbd === dbd.name && origin.segment === (pair?.source ? child.name : child.parent);
  if (!pair || pair.parent !== name || !leadsBack) {
    throw fault(
      `PAIR=${lchild.pair} is not a child of ${name} that leads back to it; correct PAIR`,
    );
  }
  const back = segmentNamed(dbd, child.parent)?.lchildren.find(
    (each) => each.segment === pair.name && each.dbd === partner.name,
  );
  if (!pair.source && back?.pair !== child.name) {
    const statement = `LCHILD NAME=(${pair.name},${partner.name}),PAIR=${child.name}`;
    throw fault(`it is paired with ${pair.name}, so ${child.parent} needs ${statement}`);
  }
  const wanted = concatenatedKeyBytes(dbd, child.parent) + child.bytes - keyBytes;
  if (!pair.source && pair.bytes !== wanted) {
    throw fault(
      `its pair ${pair.name} holds the same intersection data; give that BYTES=${wanted}`,
    );
  }
  return keyBytes;
}
