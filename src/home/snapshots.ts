import { createHash } from "node:crypto";
import { join } from "node:path";
import { asMicros, asPosition, type Position, toHex } from "../../events/values.js";
import type { SavedImages } from "../../projections/image/images.js";
import type { State } from "../../projections/state.js";
import type { Head } from "../log/event-log.js";
import { readWhole, withFile, writeWhole } from "../ports/file-system.js";
import type { Site } from "./site.js";

/** Snapshots are a cache. Raise this when `State` or a saved image changes, and replay remakes them. */
const SNAPSHOT_FORMAT = 3;

export interface SnapshotHeader {
  readonly head: Head;
  /** The bytes of events up to the head. */
  readonly logBytes: number;
  /** Kept for time travel. Any other snapshot goes when the next is written. */
  readonly kept: boolean;
  /** The layer files that its images need. */
  readonly layers: readonly string[];
}

export interface Snapshot extends SnapshotHeader {
  readonly state: State;
  readonly images: SavedImages;
}

// A snapshot file has lines: the SHA-256 of the others, the header, the images, and one for each
// part of the state.
const NAME = /^(\d{16})\.snapshot$/;
const PEEK_BYTES = 2 ** 14;
const CHECKSUM_LINE_BYTES = 65;

type Place = Pick<Site, "files" | "paths">;

export const snapshotPath = ({ paths }: Place, position: Position) =>
  join(paths.snapshots, `${String(position).padStart(16, "0")}.snapshot`);

const checksum = (bytes: Uint8Array) => `${createHash("sha256").update(bytes).digest("hex")}\n`;

/** Newest first. */
export const snapshotPositions = ({ files, paths }: Place): Position[] =>
  files
    .list(paths.snapshots)
    .flatMap((name) => NAME.exec(name)?.[1] ?? [])
    .map((digits) => asPosition(Number(digits)))
    .sort((a, b) => b - a);

export const layersOf = (images: SavedImages): string[] =>
  Object.values(images)
    .flat()
    .flatMap((store) => (store.output ? [store, store.output.store] : store))
    .flatMap(({ dataSets }) => Object.values(dataSets).flatMap(({ file }) => file));

/** The file's bytes as they are now, so that they can be written once the head is durable. */
export function encodeSnapshot({ state, images, head, ...header }: Snapshot): Buffer {
  const parts = Object.keys(state);
  const stored = { format: SNAPSHOT_FORMAT, ...header, ...head, hash: toHex(head.hash), parts };
  const values = [stored, images, ...Object.values(state)];
  const lines = Buffer.from(values.map((value) => `${JSON.stringify(value)}\n`).join(""));
  return Buffer.concat([Buffer.from(checksum(lines)), lines]);
}

/** One that a crash cuts short fails its checksum, so it may have its name before it is durable. */
export async function writeSnapshot(site: Place, position: Position, encoded: Buffer) {
  const { files, paths } = site;
  const path = snapshotPath(site, position);
  writeWhole(files, path, (append) => append(encoded), { durable: false });
  await files.syncInBackground(path);
  await files.syncInBackground(paths.snapshots);
}

export function removeSnapshot(site: Place, position: Position): void {
  site.files.remove(snapshotPath(site, position));
}

export const snapshotExists = (site: Place, position: Position): boolean =>
  site.files.size(snapshotPath(site, position)) !== undefined;

/** Undefined if the file is gone, damaged or of another format. The body is parsed on demand. */
export function readSnapshot(
  site: Place,
  position: Position,
): (SnapshotHeader & { body(): Pick<Snapshot, "state" | "images"> }) | undefined {
  const bytes = readWhole(site.files, snapshotPath(site, position));
  const lines = bytes?.subarray(CHECKSUM_LINE_BYTES);
  if (!lines || bytes?.toString("latin1", 0, CHECKSUM_LINE_BYTES) !== checksum(lines)) {
    return undefined;
  }
  const [header, images, ...rest] = linesOf(lines);
  const { format, logBytes, kept, layers, time, hash, parts, ...stored } = JSON.parse(
    String(header),
  );
  if (format !== SNAPSHOT_FORMAT || stored.position !== position) return undefined;
  const head = { position, time: asMicros(time), hash: Buffer.from(hash, "hex") };
  return {
    head,
    logBytes,
    kept,
    layers,
    body: () => ({ images: JSON.parse(String(images)), state: parsedOnUse(parts, rest) }),
  };
}

/** Without reading the rest, so unverified. It is enough to tell which layers to leave alone. */
export function peekHeader(
  site: Place,
  position: Position,
): Omit<SnapshotHeader, "head"> | undefined {
  const start = Buffer.allocUnsafe(PEEK_BYTES);
  const got = withFile(site.files.open(snapshotPath(site, position), "read"), (file) =>
    file.read(CHECKSUM_LINE_BYTES, start),
  );
  const [line] = linesOf(start.subarray(0, got));
  try {
    const { format, logBytes, kept, layers } = JSON.parse(String(line));
    const whole = Number.isInteger(logBytes) && typeof kept === "boolean" && Array.isArray(layers);
    if (format === SNAPSHOT_FORMAT && whole) return { logBytes, kept, layers };
  } catch {
    // The header is damaged, or longer than was read.
  }
  const { logBytes = 0, kept = false, layers } = readSnapshot(site, position) ?? {};
  return layers && { logBytes, kept, layers };
}

function linesOf(bytes: Buffer): Buffer[] {
  const lines: Buffer[] = [];
  for (let start = 0, end = bytes.indexOf("\n"); end >= 0; end = bytes.indexOf("\n", start)) {
    lines.push(bytes.subarray(start, end));
    start = end + 1;
  }
  return lines;
}

/** RECON and the list of jobs grow with the history, and a read of data needs neither. */
function parsedOnUse(parts: readonly string[], lines: readonly Buffer[]): State {
  const state = {} as State;
  for (const [at, name] of parts.entries()) {
    const get = () => {
      const value = JSON.parse(String(lines[at]));
      Object.defineProperty(state, name, { value, writable: true });
      return value;
    };
    Object.defineProperty(state, name, { get, enumerable: true, configurable: true });
  }
  return state;
}
