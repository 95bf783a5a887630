/** The deck's PRINTDD. Column 1 is carriage control. */
import { toHex } from "../../../events/values.js";
import type { Print } from "../../formats/ddlt0/statements.js";
import type { Card } from "../../formats/text/cards.js";
import type { CodePage } from "../../formats/text/code-page.js";
import type { CallResult } from "../feedback.js";
import type { PlannedCall } from "./plan.js";

const WIDTH = 100;
const UNPRINTABLE = /[\p{C}\ufffd]/gu;

const digits = (value: number, count: number) => String(value).padStart(count, "0");
const printable = (text: string) => text.replace(UNPRINTABLE, ".");

export class Listing {
  private readonly lines: string[];

  constructor(psb: string) {
    this.lines = [`1 DFSDDLT0 TEST PROGRAM OUTPUT   PSB=${psb}`];
  }

  card({ text }: Card): void {
    this.lines.push(` ${printable(text.slice(0, 72)).trimEnd()}`);
  }

  call(
    number: number,
    call: PlannedCall,
    result: CallResult,
    differences: readonly string[],
  ): void {
    const { statement, print, page, expected, pcb, area } = call;
    const shows = (option: Print) =>
      option === "always" || (option === "unequal" && differences.length > 0);
    if (shows(print.comments)) for (const { card } of call.comments) this.card(card);
    if (shows(print.call)) {
      const [first = "", ...rest] = call.ssas.map((ssa) => printable(page.decode(ssa)).trimEnd());
      const head = `0${digits(number, 4)}  CALL=${statement.function.padEnd(4)}  `;
      this.lines.push(
        (head + first).trimEnd(),
        ...rest.map((ssa) => " ".repeat(head.length) + ssa),
      );
    }
    if (shows(print.segment)) {
      const data = result.data.length > 0 ? result.data : area;
      if (data?.length) this.bytes("       SEGMENT     =", data, page);
      else this.lines.push("       NO SEGMENT RETURNED.");
    }
    if (shows(print.pcb) && !pcb)
      this.lines.push(`       IOPCB  RET CODE=${result.status}`.trimEnd());
    if (shows(print.pcb) && pcb) {
      const { level, segment, status, keyFeedback } = result;
      const mask = `LEV=${digits(level, 2)}  SEG=${segment.padEnd(8)}  RET CODE=${status}`;
      this.bytes(
        `       DBPCB  ${mask}  KFDB LEN=${digits(keyFeedback.length, 4)}  KEY FDB=`,
        keyFeedback,
        page,
      );
    }
    if (shows(print.compare)) {
      for (const compare of [expected.data, expected.pcb]) if (compare) this.card(compare.card);
    }
    for (const difference of differences) {
      this.lines.push(` ****  CALL ${digits(number, 4)} COMPARE UNEQUAL: ${difference}`);
    }
  }

  finish({ calls, compares, unequal }: Record<"calls" | "compares" | "unequal", number>): string {
    const totals = `CALLS=${digits(calls, 4)}  COMPARES=${digits(compares, 4)}  UNEQUAL=${digits(unequal, 4)}`;
    return [...this.lines, `0END OF TEST  ${totals}`].join("\n");
  }

  /** Where some bytes have no character, two rows of hex digits go under the text. */
  private bytes(label: string, bytes: Uint8Array, page: CodePage): void {
    const indent = " ".repeat(label.length);
    for (let at = 0; at === 0 || at < bytes.length; at += WIDTH) {
      const part = bytes.subarray(at, at + WIDTH);
      const text = page.decode(part);
      this.lines.push(`${at === 0 ? label : indent}(${printable(text)})`);
      if (printable(text) === text) continue;
      const hex = toHex(part).toUpperCase();
      this.lines.push(...["$1", "$2"].map((half) => `${indent} ${hex.replace(/(.)(.)/g, half)}`));
    }
  }
}
