import { type ReconlogError, refusal } from "../../../events/errors.js";

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export const refusalAt = (
  { file, line, column }: Place,
  code: string,
  reason: string,
): ReconlogError => refusal(code, `${file}:${line}:${column}: ${reason}`);
