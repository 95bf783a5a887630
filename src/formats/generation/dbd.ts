import {
  type Dbd,
  isPartitioned,
  type LogicalChild,
  type SegmentDefinition,
} from "../../../events/definitions.js";
import { LIMITS } from "../../../events/limits.js";
import { nearest } from "../text/nearest.js";
import { DataSetGroups } from "./data-sets.js";
import { readDatabase } from "./database.js";
import { readLogicalChild, withIndexedField } from "./logical-child.js";
import { Parts } from "./parts.js";
import { readSegment, type SegmentHead } from "./segment.js";
import { SegmentFields } from "./segment-fields.js";
import type { Statement } from "./statement.js";

interface Draft {
  readonly statement: Statement;
  readonly head: SegmentHead;
  readonly level: number;
  readonly group: number;
  readonly fields: SegmentFields;
  readonly lchildren: LogicalChild[];
}

/** Takes the statements from DBD to DBDGEN, one at a time. */
export class DbdBuilder {
  private readonly database: ReturnType<typeof readDatabase>;
  private readonly groups: DataSetGroups;
  private readonly parts: Parts;
  private readonly drafts: Draft[] = [];
  /** From the root down to the latest segment: the only segments that can take a child. */
  private readonly path: string[] = [];

  constructor(opening: Statement) {
    this.database = readDatabase(opening);
    this.groups = new DataSetGroups(this.database.access);
    this.parts = new Parts(this.database);
  }

  /** Gives the definition once `statement` closes it. */
  add(statement: Statement): Dbd | undefined {
    if (statement.name === "DBDGEN") return this.finish(statement);
    if (statement.name === "DATASET") this.groups.addDataSet(statement);
    else if (statement.name === "PART") this.addPart(statement);
    else if (statement.name === "PARTDBD") this.parts.addSelection(statement);
    else if (statement.name === "AREA") this.groups.addArea(statement);
    else if (statement.name === "SEGM") this.addSegment(statement);
    else this.addToSegment(statement);
    return undefined;
  }

  private addPart(statement: Statement): void {
    this.parts.addPart(statement);
    if (this.drafts.length > 0)
      throw statement.fault("PART follows a SEGM; move it before the root");
    this.groups.addPart(statement);
  }

  private addToSegment(statement: Statement): void {
    const draft = this.drafts.at(-1);
    if (!draft) {
      throw statement.fault(`${statement.name} has no SEGM before it; move it after its segment`);
    }
    const { fields, lchildren } = draft;
    if (statement.name === "FIELD") fields.add(statement);
    if (statement.name === "DFSMARSH") fields.marshal(statement);
    if (statement.name === "LCHILD")
      lchildren.push(readLogicalChild(statement, this.database.name));
    if (statement.name === "XDFLD") lchildren.push(withIndexedField(lchildren.pop(), statement));
  }

  private addSegment(statement: Statement): void {
    const head = readSegment(statement, this.database);
    const twin = this.drafts.find((draft) => draft.head.name === head.name);
    if (twin) {
      throw statement.fault(
        `the segment ${head.name} is already defined on line ${twin.statement.place.line}; rename one`,
      );
    }
    if (this.drafts.length === LIMITS.segmentTypes) {
      throw statement.fault(
        `a database has at most ${LIMITS.segmentTypes} segment types; split it`,
      );
    }
    const level = this.levelOf(head, statement);
    const group = this.groups.groupOf(statement);
    if (level === 1 && group !== 0) {
      throw statement.fault(
        `the root ${head.name} is not in the first data set group; move it there`,
      );
    }
    this.parts.checkSegment(statement, { ...head, level, group });
    this.path.length = level - 1;
    this.path.push(head.name);
    const fields = new SegmentFields(head);
    this.drafts.push({ statement, head, level, group, fields, lchildren: [] });
  }

  private levelOf({ name, parent }: SegmentHead, statement: Statement): number {
    if (parent === undefined) {
      if (this.path.length === 0) return 1;
      throw statement.fault(
        `${name} would be a second root beside ${this.path[0]}; give it a PARENT`,
      );
    }
    const level = this.path.indexOf(parent) + 2;
    if (level > LIMITS.levels) {
      throw statement.fault(
        `${name} is on level ${level}; a database has at most ${LIMITS.levels}`,
      );
    }
    if (level > 1) return level;
    const names = this.drafts.map((draft) => draft.head.name);
    if (names.includes(parent)) {
      throw statement.fault(
        `${name} is out of hierarchic order; move it up among the dependents of ${parent}`,
      );
    }
    const match = nearest(parent, names);
    const remedy = match ? `did you mean ${match}?` : "define the parent first";
    throw statement.fault(`the parent ${parent} of ${name} is not an earlier segment; ${remedy}`);
  }

  private finish(closing: Statement): Dbd {
    const { name, access } = this.database;
    const [root] = this.drafts;
    if (!root && access !== "GSAM") throw closing.fault(`${name} has no segment; add a SEGM`);
    if (root && (access === "HIDAM" || access === "PHIDAM") && !root.fields.key?.unique) {
      throw root.statement.fault(
        `the root of a ${access} database needs a unique key; add FIELD NAME=(name,SEQ,U)`,
      );
    }
    const used = new Set(this.drafts.map(({ group }) => group));
    const afterGap = this.drafts.find(({ group }) => group > 0 && !used.has(group - 1));
    if (afterGap && isPartitioned(this.database)) {
      throw afterGap.statement.fault("DSGROUP skips a letter; use the letters from A without gaps");
    }
    const segments = this.drafts.map(
      ({ head, level, group, fields: { key, fields }, lchildren }): SegmentDefinition => ({
        ...head,
        level,
        group,
        key,
        fields,
        lchildren,
      }),
    );
    return {
      ...this.database,
      ...this.parts.finish(segments[0]),
      dataSets: this.groups.finish(closing),
      segments,
    };
  }
}
