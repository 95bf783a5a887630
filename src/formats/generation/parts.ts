/** NEON PDF's PART and PARTDBD statements, and what a DBD that has them may not use. */
import {
  type Dbd,
  isIndex,
  type PartDefinition,
  type SegmentDefinition,
} from "../../../events/definitions.js";
import { PDF_MAX_DATA_SETS } from "../../../events/pdf.js";
import { toHex } from "../../../events/values.js";
import { codePage, isCodePage } from "../text/code-page.js";
import { refusalAt } from "../text/place.js";
import type { Argument } from "./argument.js";
import type { Statement } from "./statement.js";

type Database = Omit<Dbd, "dataSets" | "segments">;

const ORGANIZATIONS = ["HDAM", "HIDAM", "HISAM", "SHISAM", "INDEX"];
const MAX_ROOT_BLOCKS = 2 ** 24 - 1;

const unsupported = ({ place }: Statement, feature: string, remedy: string) =>
  refusalAt(place, "PDF_UNSUPPORTED", `PDF does not support ${feature}; ${remedy}`);

export class Parts {
  private readonly stated: (PartDefinition & { statement: Statement })[] = [];
  private selecting: Statement | undefined;

  constructor(private readonly database: Database) {}

  addPart(statement: Statement): void {
    const { access } = this.database;
    if (!ORGANIZATIONS.includes(access)) {
      const remedy = "PART belongs in an HDAM, HIDAM, HISAM, SHISAM or INDEX DBD";
      throw unsupported(statement, `${access} databases`, remedy);
    }
    if (this.database.dosCompatible)
      throw unsupported(statement, "DOS-compatible indexes", "remove DOSCOMP");
    if (this.stated.length === PDF_MAX_DATA_SETS) {
      throw statement.fault(
        `a PDF database has at most ${PDF_MAX_DATA_SETS} partitions; merge two`,
      );
    }
    const [root, key] = [statement.get("ROOT"), statement.get("HIGHKEY")];
    if (access === "HDAM" && key)
      throw key.fault("does not apply to HDAM, whose randomizer places the roots; give ROOT");
    if (access !== "HDAM" && root)
      throw root.fault(`does not apply to ${access}, which has no randomizer; give HIGHKEY`);
    this.stated.push({
      statement,
      highKey: key && this.hexOf(key),
      rootBlocks:
        access === "HDAM"
          ? statement.need("ROOT").number(1, MAX_ROOT_BLOCKS, "a number of blocks")
          : undefined,
    });
  }

  addSelection(statement: Statement): void {
    if (this.selecting) {
      throw statement.fault(`PARTDBD is already on line ${this.selecting.place.line}; remove one`);
    }
    if (isIndex(this.database)) {
      const cause = "reconlog keeps the entries of an index in key order, so no routine selects";
      throw statement.fault(`${cause} its partitions; remove PARTDBD, and give HIGHKEY`);
    }
    this.selecting = statement;
  }

  /** Refuses a SEGM that PDF cannot store. */
  checkSegment(statement: Statement, segment: Omit<SegmentDefinition, "fields" | "lchildren">) {
    if (this.stated.length === 0) return;
    const { name, pointer, parent, source, logicalParent } = segment;
    const { access } = this.database;
    if (pointer === "HIER" || pointer === "HIERBWD")
      throw unsupported(statement, "hierarchical pointers", `give ${name} TWIN or TWINBWD`);
    if (parent && access !== "HDAM" && access !== "HIDAM")
      throw unsupported(statement, `dependent segments in ${access}`, "make the database HIDAM");
    if (source) throw unsupported(statement, "virtual pairing", `pair ${name} physically`);
    const words = statement.get("POINTER")?.items() ?? [];
    const isDirect = words.some((word) => /^L[PT]/.test(word?.word() ?? ""));
    if (isDirect || logicalParent?.keyStored === false) {
      const remedy = `give ${name} a PHYSICAL logical parent key, and no LPARNT or LTWIN`;
      throw unsupported(statement, "direct logical pointers", remedy);
    }
  }

  /** What the statements add to the definition. */
  finish(root: SegmentDefinition | undefined): Pick<Dbd, "parts" | "selection"> {
    const { stated, selecting } = this;
    if (stated.length === 0) {
      if (selecting) throw selecting.fault("PARTDBD has no partitions to select; add PART");
      return {};
    }
    const isKeyed = !selecting || stated.some(({ highKey }) => highKey);
    if (this.database.access !== "HDAM" && isKeyed) this.checkHighKeys(root?.key?.bytes ?? 0);
    return {
      selection: selecting?.need("PSNAME").name(),
      parts: stated.map(({ highKey, rootBlocks }) => ({ highKey, rootBlocks })),
    };
  }

  private checkHighKeys(keyBytes: number): void {
    let previous = "";
    for (const [at, { statement, highKey = "" }] of this.stated.entries()) {
      if (at === this.stated.length - 1) {
        if (!highKey) return;
        throw statement.need("HIGHKEY").fault("is on the last PART, which has no limit; remove it");
      }
      const argument = statement.need("HIGHKEY");
      if (highKey.length > 2 * keyBytes) {
        const cause = `has ${highKey.length / 2} bytes, and the root key has ${keyBytes}`;
        throw argument.fault(`${cause}; shorten it`);
      }
      const padded = highKey.padEnd(2 * keyBytes, "f");
      if (/^f+$/.test(padded)) throw argument.fault("leaves no keys for the next PART; lower it");
      if (padded <= previous)
        throw argument.fault("is not above that of the PART before; put them in rising order");
      previous = padded;
    }
  }

  private hexOf(argument: Argument): string {
    const text = argument.text();
    if (/^X'/i.test(text)) {
      const digits = /^X'((?:[\da-f]{2})+)'$/i.exec(text)?.[1];
      if (digits) return digits.toLowerCase();
      throw argument.fault(`cannot be ${text}; write pairs of hex digits, as in X'F0F1'`);
    }
    const characters = /^C?'(.+)'$/i.exec(text)?.[1]?.replace(/(['&])\1/g, "$1");
    if (characters === undefined && text.includes("'"))
      throw argument.fault(`cannot be ${text}; write C'text' or X'hex'`);
    const { encoding } = this.database;
    const page = codePage(encoding && isCodePage(encoding) ? encoding : undefined);
    return toHex(page.encode(characters ?? text));
  }
}
