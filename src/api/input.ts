import { createReadStream } from "node:fs";
import { refusal } from "../../events/errors.js";
import { LIMITS } from "../../events/limits.js";
import { explainFileError } from "../ports/node-file-system.js";

/** A file's path, or its content with a name for error messages. */
export type Input =
  | string
  | { readonly name: string; readonly content: string | Uint8Array | AsyncIterable<Uint8Array> };

/** A directory's CSV files as content. They are read once, in this order. */
export interface Folder {
  readonly name: string;
  readonly files: readonly Exclude<Input, string>[];
}

const READ_BYTES = 2 ** 18;

export const nameOf = (input: Input | Folder): string =>
  typeof input === "string" ? input : input.name;

export async function* chunksOf(input: Input): AsyncGenerator<Uint8Array> {
  try {
    const content =
      typeof input === "string"
        ? createReadStream(input, { highWaterMark: READ_BYTES })
        : input.content;
    if (typeof content === "string") yield Buffer.from(content);
    else if (content instanceof Uint8Array) yield content;
    else yield* content;
  } catch (error) {
    throw explainFileError(nameOf(input), error);
  }
}

/** For source text and decks, which are read whole. */
export async function bytesOf(input: Input): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of chunksOf(input)) {
    chunks.push(chunk);
    bytes += chunk.length;
    if (bytes <= LIMITS.sourceBytes) continue;
    const limit = `${LIMITS.sourceBytes / 2 ** 20} MB`;
    throw refusal("INPUT_TOO_LARGE", `${nameOf(input)}: over ${limit}; is this the right file?`);
  }
  return Buffer.concat(chunks);
}
