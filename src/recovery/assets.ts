import { createHash } from "node:crypto";
import { damage } from "../../events/errors.js";
import type { Site } from "../home/site.js";
import { fileIn } from "../ports/file-in.js";
import type { Unavailable } from "./plan.js";

/** What a simulation takes away. */
export interface Mishaps {
  readonly lose?: readonly string[];
  readonly corrupt?: readonly string[];
}

const READ_BYTES = 2 ** 18;

/** A recovery's only way to the copies and accumulations. Mishaps change what it sees, not the files. */
export class Assets {
  private readonly verdicts = new Map<string, string | undefined>();

  constructor(
    private readonly site: Site,
    private readonly mishaps: Mishaps = {},
  ) {}

  /** Reads a file whole, the first time that it is asked about. */
  readonly unavailable: Unavailable = (dsn, sha256) => {
    if (this.mishaps.lose?.includes(dsn)) return "it is lost";
    // A log has no file of its own, and a changed byte anywhere in it would break the hash chain.
    if (sha256 === undefined)
      return this.mishaps.corrupt?.includes(dsn) ? "it is damaged" : undefined;
    const id = `${dsn} ${sha256}`;
    if (!this.verdicts.has(id)) this.verdicts.set(id, this.examine(dsn, sha256));
    return this.verdicts.get(id);
  };

  /** Gives `count` pieces of a file, from `offset` on. Each is good until the next. */
  *pieces(dsn: string, offset: number, count: number, pieceBytes: number): Generator<Uint8Array> {
    const path = this.pathOf(dsn);
    const perRead = Math.min(count, Math.ceil(READ_BYTES / pieceBytes));
    const buffer = new Uint8Array(perRead * pieceBytes);
    const file = this.site.files.open(path, "read");
    try {
      for (let done = 0; done < count; done += perRead) {
        const wanted = buffer.subarray(0, Math.min(perRead, count - done) * pieceBytes);
        const start = offset + done * pieceBytes;
        if (file.read(start, wanted) < wanted.length)
          throw damage("COPY_DAMAGED", `${path} is cut short`);
        if (start === 0 && this.mishaps.corrupt?.includes(dsn)) wanted[0] = ~(wanted[0] as number);
        for (let at = 0; at < wanted.length; at += pieceBytes)
          yield wanted.subarray(at, at + pieceBytes);
      }
    } finally {
      file.close();
    }
  }

  pathOf(dsn: string): string {
    return fileIn(this.site.paths.copies, dsn);
  }

  private examine(dsn: string, sha256: string): string | undefined {
    const size = this.site.files.size(this.pathOf(dsn));
    if (size === undefined) return "its file is missing";
    const hash = createHash("sha256");
    const [whole, rest] = [Math.floor(size / READ_BYTES), size % READ_BYTES];
    for (const piece of this.pieces(dsn, 0, whole, READ_BYTES)) hash.update(piece);
    if (rest > 0) for (const piece of this.pieces(dsn, size - rest, 1, rest)) hash.update(piece);
    return hash.digest("hex") === sha256
      ? undefined
      : "it is damaged: its file does not match its checksum";
  }
}
