/** /DIAGNOSE SNAP DB: what the system holds about a database, without reading a block of it. */

import { ReconlogError } from "../../events/errors.js";
import { segmentCount } from "../../projections/image/store.js";
import type { DbRecord } from "../../projections/recon/records.js";
import { databasesUsedBy, describeParty, describeUser } from "../home/users.js";
import type { View } from "../home/view.js";
import type { Writer } from "../home/writer.js";
import { columns } from "./columns.js";
import { type Answer, badCommand, type Issued, type OperatorCommand } from "./command.js";
import { readKeywords } from "./keywords.js";
import { recordsNamed } from "./operands.js";
import { statusOf } from "./status.js";

interface Subject {
  readonly record: DbRecord;
  /** The database that it is, or is a partition of. */
  readonly db: string;
  readonly view: View;
  readonly writer?: Writer;
}

type Rows = (readonly [label: string, value: string])[];

const recoverability = ({ recoverable, userRecoverable }: DbRecord) =>
  recoverable ? "RECOVABL" : userRecoverable ? "USERRCOV" : "NONRECOV";

const BLOCKS: Readonly<Record<string, (subject: Subject) => Rows>> = {
  DDIR({ record, view }) {
    const { type, access, conditions } = statusOf(view.state, record);
    return [
      ["TYPE", type],
      ["DMB NUMBER", String(record.dmbNumber)],
      ["ACCESS", access],
      ["SHARE LEVEL", String(record.shareLevel)],
      ["RECOVERY", recoverability(record)],
      ["CONDITIONS", conditions.join(", ") || "none"],
    ];
  },
  DMB({ record, db, view: { images, storage } }) {
    const store = images.has(db) ? images.of(db).named(record.name) : undefined;
    if (!store) return [];
    const dataSets = [...store.dataSets.values()].map(({ blocks, shape }): Rows[number] => {
      const size = `${blocks} blocks of ${shape.blockSizeBytes} bytes`;
      const closed = storage.closed().get(shape.name);
      return [shape.name, closed ? `${size}; ${closed.message}` : size];
    });
    return [
      ["SEGMENTS", String(segmentCount(store))],
      ["UPDATES SINCE LOAD", String(store.updates)],
      ["CONTENT DIGEST", store.digest.toString()],
      ...dataSets,
    ];
  },
  DBDS: ({ record }) =>
    record.dataSets.map(({ ddn, flags, imageCopies, allocations }) => [
      ddn,
      `image copies ${imageCopies.length}, allocations ${allocations.length}` +
        (flags.imageCopyNeeded ? ", COPY NEEDED" : "") +
        (flags.recoveryNeeded ? ", RECOVERY NEEDED" : ""),
    ]),
  USERS({ db, writer }) {
    if (!writer) return [];
    const lock = writer.inUse(db)?.lock;
    const users = [...writer.users].filter((user) =>
      databasesUsedBy(writer.state.catalog, user).includes(db),
    );
    return [
      ...(lock ? [["HOLDER", describeParty(lock.holder)] as const] : []),
      ...[...(lock?.waiters ?? [])].map((each) => ["WAITER", describeParty(each)] as const),
      ...users.map((each) => ["USER", describeUser(each)] as const),
    ];
  },
};

const NEED_WRITER = ["DMB", "USERS"];
const ALL = Object.keys(BLOCKS);
const SETS: Readonly<Record<string, readonly string[]>> = {
  PRI: ALL.slice(0, 1),
  OPT: ALL.slice(1),
  ALL,
};

const DEFAULT_LINES = 1999;

function lineLimit(issued: Issued, option: readonly string[]): number {
  const [, digits] = /^(?:DISPLAY)? ?(?:LIMIT (\d+))?$/.exec(option.join(" ")) ?? ["", "0"];
  const limit = Number(digits ?? DEFAULT_LINES);
  if (limit >= 1 && limit <= 9999) return limit;
  const remedy = "write OPTION(DISPLAY,LIMIT(n)) with n from 1 to 9999";
  throw badCommand(issued, `a snap can only be displayed; ${remedy}`);
}

export const diagnose: OperatorCommand["run"] = async (issued, console) => {
  const keywords = readKeywords(issued, ["DB", "SHOW", "OPTION"]);
  const { DB: names, SHOW: shown = ["PRI"], OPTION: option = [] } = keywords;
  if (!names) throw badCommand(issued, "no database is named; write SNAP DB(name)");
  const wanted = shown.flatMap((word) => SETS[word] ?? word);
  const unknown = wanted.find((word) => !ALL.includes(word));
  if (unknown) {
    const choices = [...Object.keys(SETS), ...ALL].join(", ");
    throw badCommand(issued, `there is no block ${unknown}; SHOW takes ${choices}`);
  }
  const limit = lineLimit(issued, option);

  function snap(view: View, blocks: readonly string[], writer?: Writer): Answer {
    const records = recordsNamed(view.state, names ?? []);
    const lines = records.flatMap((record) => {
      const subject = { record, db: record.partition?.master ?? record.name, view, writer };
      return Object.entries(BLOCKS).flatMap(([block, rowsOf]) => {
        if (!blocks.includes(block)) return [];
        const rows = columns(rowsOf(subject));
        const title = `${block} ${record.name} at @${view.head.position}`;
        return [title, ...(rows.length > 0 ? rows : ["none"]).map((row) => `  ${row}`)];
      });
    });
    const cut = `${limit} of ${lines.length} lines are shown; raise LIMIT, or name fewer databases`;
    return {
      response: lines.slice(0, limit).join("\n"),
      warnings: lines.length > limit ? [cut] : [],
      databases: records.map((record) => statusOf(view.state, record)),
    };
  }

  const fromRecon = wanted.filter((block) => !NEED_WRITER.includes(block));
  const read = () => console.reading((view) => snap(view, fromRecon));
  if (fromRecon.length === wanted.length) return read();
  try {
    return await console.writing(async (writer) => {
      const answer = snap(writer.view, wanted, writer);
      await writer.settled();
      return answer;
    });
  } catch (error) {
    const locked = error instanceof ReconlogError && /^(HOME_LOCKED|READ_ONLY)$/.test(error.code);
    if (!locked) throw error;
    const answer = await read();
    const warning = `DMB and USERS are left out, since only the writer has them: ${error.message}`;
    return { ...answer, warnings: [warning, ...(answer.warnings ?? [])] };
  }
};
