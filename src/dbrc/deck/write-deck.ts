/** The commands that would make RECON's records again. */
import type { Retention } from "../../../events/recon-events.js";
import type {
  DbdsRecord,
  DbRecord,
  ImageRecord,
  PartitionDbRecord,
} from "../../../projections/recon/records.js";
import { formatImsTime } from "../../formats/ims-time.js";

const INDENT = "     ";
/** With the indent and a continuation mark, a card ends before column 73. */
const OPERAND_COLUMNS = 64;

export type Operand = string | false | 0 | undefined;

/** One operand a card. A long one is joined across cards by a plus. */
export function commandText(start: string, ...operands: Operand[]): string {
  const pieces = new RegExp(`.{1,${OPERAND_COLUMNS}}`, "g");
  const cards = operands.flatMap((operand) =>
    operand ? (operand.match(pieces) ?? []).join(`+\n${INDENT}`) : [],
  );
  return ` ${[start, ...cards].join(` -\n${INDENT}`)}\n`;
}

export const retentionOperands = ({ genMax, recoveryPeriodDays, reuse }: Retention): string =>
  `GENMAX(${genMax}) RECOVPD(${recoveryPeriodDays}) ${reuse ? "REUSE" : "NOREUSE"}`;

export const initMaster = (master: DbRecord, selection?: string): string =>
  commandText(
    `INIT.DB DBD(${master.name}) SHARELVL(${master.shareLevel}) TYPHALDB`,
    !master.recoverable && (master.userRecoverable ? "USERRCOV" : "NONRECOV"),
    master.imageCopyRequired ? "ICREQ" : "NOICREQ",
    selection,
  );

type Space = Pick<PartitionDbRecord["partition"], "groups" | "rootArea">;

/** A partition's command has one FBFF and one FSPF, which are those of the first data set group. */
export function spaceOperands({ groups, rootArea }: Space) {
  const unstated = groups.findIndex(({ blockSizeBytes }) => blockSizeBytes === 0);
  const sizes = groups.slice(0, unstated < 0 ? undefined : unstated);
  const [first] = groups;
  return {
    blocks: sizes.length > 0 && `BLOCKSZE(${sizes.map(({ blockSizeBytes }) => blockSizeBytes)})`,
    free: first ? [`FBFF(${first.freeBlockFrequency})`, `FSPF(${first.freePercent})`] : [],
    roots: [
      rootArea?.anchorsPerBlock && `ANCHOR(${rootArea.anchorsPerBlock})`,
      rootArea?.blocks && `HIBLOCK(${rootArea.blocks})`,
      rootArea?.byteLimit !== undefined && `BYTES(${rootArea.byteLimit})`,
    ],
  } as const;
}

export function initPartition({ name, partition, dataSets }: PartitionDbRecord): string {
  const { master, highKey, dsnPrefix } = partition;
  const { blocks, free, roots } = spaceOperands(partition);
  return commandText(
    `INIT.PART DBD(${master}) PART(${name})`,
    `KEYSTRNG(X'${highKey.toUpperCase()}')`,
    blocks,
    free.join(" "),
    ...roots,
    dataSets[0] && retentionOperands(dataSets[0].retention),
    `DSNPREFX(${dsnPrefix})`,
  );
}

/** Names only the valid ones of a copy and its duplicate, and is empty if neither is. */
export function notifyCopy({ db, ddn }: DbdsRecord, copy: ImageRecord): string {
  const [first, second] = [copy, copy.duplicate].filter((each) => each && !each.invalid);
  if (!first) return "";
  return commandText(
    `NOTIFY.IC DBD(${db}) DDN(${ddn}) BATCH`,
    `ICDSN(${first.dsn})`,
    second && `ICDSN2(${second.dsn})`,
    `RUNTIME('${formatImsTime(copy.time)} +00:00')`,
  );
}
