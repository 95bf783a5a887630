import { ByteReader, ByteWriter } from "./bytes.js";
import type { PathStep, SegmentAddressed } from "./database-events.js";
import type { Envelope, Event, Recorded } from "./event.js";
import { asMicros, asPosition, toHex } from "./values.js";
import { currentVersion, tooNew, upcast } from "./versions.js";

// Each event starts with one of these. Events that carry segment data are binary, so that data
// stays bytes from the log to the block; a new version of one takes a new number. The rest are JSON.
const JSON_EVENT = 0;
const INSERTED_V1 = 1;
const REPLACED_V1 = 2;
const DELETED_V1 = 3;
const LOADED_V1 = 4;
const INSERTED_WITH_LINK_V1 = 5;
const MARKED_V1 = 6;
const HEALED_V1 = 7;

const utf8 = { encoder: new TextEncoder(), decoder: new TextDecoder() };
const writer = new ByteWriter();

/** The canonical bytes of a commit's events, which its hash covers. */
export function encodeEvents(events: readonly Event[]): Uint8Array {
  writer.length = 0;
  for (const { type, data } of events) {
    switch (type) {
      case "SegmentInserted":
        writeAddress(data.link ? INSERTED_WITH_LINK_V1 : INSERTED_V1, data);
        writer.bytes(data.data);
        writer.bytes(data.ilk);
        if (data.link) writer.bytes(data.link);
        break;
      case "SegmentMarked":
        writeAddress(MARKED_V1, data);
        writer.number(data.marks);
        break;
      case "PointerHealed":
        writeAddress(HEALED_V1, data);
        writer.bytes(data.link);
        break;
      case "SegmentReplaced":
        writeAddress(REPLACED_V1, data);
        writer.bytes(data.data);
        break;
      case "SegmentDeleted":
        writeAddress(DELETED_V1, data);
        break;
      case "SegmentsLoaded":
        writer.number(LOADED_V1);
        writer.name(data.db);
        writer.bytes(data.segments);
        break;
      default:
        writer.number(JSON_EVENT);
        writer.bytes(utf8.encoder.encode(JSON.stringify([type, currentVersion(type), data])));
    }
  }
  return writer.take();
}

function writeAddress(kind: number, { db, path }: SegmentAddressed): void {
  writer.number(kind);
  writer.name(db);
  writer.number(path.length);
  for (const step of path) {
    writer.name(step.segment);
    writer.bytes(step.key);
    writer.number(step.rank);
  }
}

/**
 * Whether a commit's bytes may hold an event about a database as a whole, or an update under one of
 * these root keys. It is never wrongly false, and costs far less than decoding them.
 */
export function mayConcern(db: string, rootKeys: readonly Uint8Array[]) {
  const signs = [`"db":${JSON.stringify(db)}`, ...rootKeys.map((key) => Buffer.from(key))];
  return ({ buffer, byteOffset, length }: Uint8Array): boolean => {
    const bytes = Buffer.from(buffer, byteOffset, length);
    return signs.some((sign) => bytes.includes(sign));
  };
}

/** `first` belongs to the first event. Each later one is one position and one microsecond on. */
export function decodeEvents(bytes: Uint8Array, first: Envelope): Recorded[] {
  const reader = new ByteReader(bytes);
  const events: Recorded[] = [];
  while (!reader.done) events.push(inCommit(readEvent(reader), first, events.length));
  return events;
}

export const inCommit = ({ type, data }: Event, first: Envelope, index: number): Recorded =>
  ({
    position: asPosition(first.position + index),
    time: asMicros(first.time + index),
    type,
    actor: first.actor,
    job: first.job,
    data,
  }) as Recorded;

function readEvent(reader: ByteReader): Event {
  const kind = reader.number();
  if (kind === JSON_EVENT) {
    const [type, version, data] = JSON.parse(utf8.decoder.decode(reader.bytes()));
    return { type, data: upcast(type, version, data) } as Event;
  }
  const db = reader.name();
  switch (kind) {
    case INSERTED_V1:
      return {
        type: "SegmentInserted",
        data: { db, path: readPath(reader), data: reader.bytes(), ilk: reader.bytes() },
      };
    case INSERTED_WITH_LINK_V1: {
      const [path, data, ilk] = [readPath(reader), reader.bytes(), reader.bytes()];
      return { type: "SegmentInserted", data: { db, path, data, ilk, link: reader.bytes() } };
    }
    case MARKED_V1:
      return {
        type: "SegmentMarked",
        data: { db, path: readPath(reader), marks: reader.number() },
      };
    case HEALED_V1:
      return { type: "PointerHealed", data: { db, path: readPath(reader), link: reader.bytes() } };
    case REPLACED_V1:
      return {
        type: "SegmentReplaced",
        data: { db, path: readPath(reader), data: reader.bytes() },
      };
    case DELETED_V1:
      return { type: "SegmentDeleted", data: { db, path: readPath(reader) } };
    case LOADED_V1:
      return { type: "SegmentsLoaded", data: { db, segments: reader.bytes() } };
    default:
      throw tooNew(`an event of kind ${kind}`);
  }
}

function readPath(reader: ByteReader): PathStep[] {
  const path: PathStep[] = [];
  for (let levels = reader.number(); levels > 0; levels--) {
    path.push({ segment: reader.name(), key: reader.bytes(), rank: reader.number() });
  }
  return path;
}

/** An event's data as plain JSON, with bytes in hex. */
export function toPlainJson(value: unknown): unknown {
  if (value instanceof Uint8Array) return toHex(value);
  if (Array.isArray(value)) return value.map(toPlainJson);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, toPlainJson(part)]));
}
