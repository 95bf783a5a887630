import { readFileSync } from "node:fs";
import type { Dbd } from "../../events/definitions.js";
import { ReconlogError } from "../../events/errors.js";
import { parseDefinitions } from "../../src/formats/generation/definitions.js";
import { sample } from "../support/samples.js";

export const sampleBytes = (path: string): Buffer => readFileSync(sample(path));

/** Lays statements out on cards, breaking long ones at column 71. */
export function deck(...statements: string[]): string {
  return statements
    .map((statement) => {
      let rest = statement.includes(":") ? statement.replace(":", " ") : ` ${statement}`;
      let cards = "";
      for (; rest.length > 71; rest = " ".repeat(15) + rest.slice(71)) {
        cards += `${rest.slice(0, 71)}X\n`;
      }
      return `${cards}${rest}\n`;
    })
    .join("");
}

export const parse = (text: string) => parseDefinitions(Buffer.from(text), "shop.dbd");
export const dbdOf = (text: string): Dbd => parse(text)[0]?.definition as Dbd;

export const HDAM = "DBD NAME=SHOP,ACCESS=(HDAM,OSAM),RMNAME=(DFSHDC40,2,50)";
export const DATASET = "DATASET DD1=SHOPA";
export const ROOT = "SEGM NAME=STORE,PARENT=0,BYTES=40";
export const shop = (...statements: string[]): string =>
  deck(HDAM, DATASET, ROOT, ...statements, "DBDGEN");

function describeRefusal(error: unknown): string {
  if (error instanceof ReconlogError) return `${error.code} ${error.message}`;
  throw error;
}

/** The code and message that `action` is refused with. Any other error fails the test. */
export function refusalOf(action: () => unknown): string {
  try {
    action();
    return "accepted";
  } catch (error) {
    return describeRefusal(error);
  }
}

export const rejectionOf = (outcome: Promise<unknown>): Promise<string> =>
  outcome.then(() => "accepted", describeRefusal);

export async function* inChunks(bytes: Uint8Array, size = 65_536): AsyncIterable<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export async function flatten<T>(batches: AsyncIterable<readonly T[]>): Promise<T[]> {
  const all: T[] = [];
  for await (const batch of batches) all.push(...batch);
  return all;
}
