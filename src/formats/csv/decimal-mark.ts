/** Numbers as spreadsheets write them, with a decimal comma or with marks between thousands. */
import { refusal } from "../../../events/errors.js";

export type DecimalMark = "comma" | "point";

const FORMS: Readonly<Record<DecimalMark, RegExp>> = {
  comma: /^([+-]?(?:[1-9]\d{0,2}(?:[. \u00a0\u202f']\d{3})+|\d*))(?:,(\d*))?$/,
  point: /^([+-]?(?:[1-9]\d{0,2}(?:[, \u00a0\u202f']\d{3})+|\d*))(?:\.(\d*))?$/,
};

function reading(cell: string, mark: DecimalMark): string | undefined {
  const [, whole, fraction] = FORMS[mark].exec(cell) ?? [];
  return whole?.replace(/[^\d+-]/g, "").concat(fraction ? `.${fraction}` : "");
}

/** Reports put the sign last, and accountants put a negative number in parentheses. */
const withSignFirst = (cell: string): string =>
  cell
    .replace("\u2212", "-")
    .replace(/^\((\d.*)\)$/, "-$1")
    .replace(/^(\d.*)([+-])$/, "$2$1");

/** Rewrites one file's numbers like -1234.50. What is no number is left for the field to refuse. */
export function numberReader(stated: DecimalMark | undefined, delimiter: string) {
  // Spreadsheets delimit by semicolons where the comma is the decimal mark.
  let commaIsLikely = delimiter === ";";
  return (given: string): string => {
    if (/^-?\d*$/.test(given)) return given;
    const cell = withSignFirst(given.trim());
    const [comma, point] = [reading(cell, "comma"), reading(cell, "point")];
    if (stated) {
      const number = stated === "comma" ? comma : point;
      if (number !== undefined || (comma ?? point) === undefined) return number ?? given;
      throw refusal("BAD_VALUE", `"${cell}" does not fit --decimal ${stated}; correct one of them`);
    }
    if (comma === undefined || comma === point) return point ?? given;
    commaIsLikely ||= point === undefined;
    if (point === undefined) return comma;
    if (!commaIsLikely && cell.includes(".")) return point;
    throw refusal(
      "AMBIGUOUS_NUMBER",
      `"${cell}" may be ${comma} or ${point}; give --decimal comma for the first, or --decimal point for the second`,
    );
  };
}
