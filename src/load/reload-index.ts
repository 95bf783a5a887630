/** Loads a PSINDEX from its migration unload. The database supplies the keys and the pointers. */

import { type Dbd, isPartitioned } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import { ILK_BYTES } from "../../events/prefix.js";
import { compareBytes } from "../../events/values.js";
import {
  indexNamed,
  type SecondaryIndex,
  totalBytes,
} from "../../projections/catalog/relations.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import {
  entryFor,
  type IndexEntry,
  maintainedBytes,
} from "../../projections/image/index-entries.js";
import { keyLiteral } from "../../projections/image/key-literal.js";
import { occurrencesOf } from "../../projections/image/located.js";
import { listCopies } from "../copy/image-copy.js";
import type { SegmentSource } from "../formats/segments/source.js";
import type { Writer } from "../home/writer.js";
import { fillIndex } from "./build-index.js";
import type { LoadRequest, LoadResult } from "./load.js";
import { type Loading, loadTogether } from "./loading.js";
import { Sorter } from "./sorter.js";

interface IndexFile {
  readonly name: string;
  readonly source: SegmentSource;
  readonly userOffset: number;
}

/** The part of a key that migration leaves as it was: /SX, which follows it, grows. */
const searchBytes = ({ constant, search }: SecondaryIndex) =>
  constant.length / 2 + totalBytes(search);

/** Any other input is refused, since nothing could show that it fits the database. */
export async function loadIndex(
  writer: Writer,
  dbd: Dbd,
  request: LoadRequest,
): Promise<LoadResult> {
  const { db, input: name } = request;
  const index = indexNamed(writer.state.catalog, db);
  const whole = !request.partition?.length;
  const source = index && whole && isPartitioned(dbd) ? await request.read(dbd) : undefined;
  try {
    if (!index || source?.scope?.kind !== "index") {
      const remedy = `"reconlog index ${db}" builds it from ${dbd.indexed}`;
      throw refusal("NOT_ALLOWED_ON_THIS_PATH", `${db} is a secondary index; ${remedy}`);
    }
    const file = { name, source, userOffset: source.scope.userOffset };
    const job = writer.newJob("load");
    const { position, copies, loadings } = await writer.exclusively(
      [index.target.db, db],
      job,
      () =>
        loadTogether(writer, job, [db], request, ([into]) =>
          reloadIndex(index, writer.view.images.of(index.target.db), file, into as Loading),
        ),
    );
    const segments = loadings[0]?.counts ?? {};
    return { job, position, segments, indexes: {}, copies: listCopies(copies), warnings: [] };
  } finally {
    await source?.close?.();
  }
}

/** Each entry of the file must meet its source in the database, by ILK and search field. */
async function reloadIndex(
  index: SecondaryIndex,
  database: DatabaseImage,
  file: IndexFile,
  into: Loading,
): Promise<void> {
  const keyBytes = ILK_BYTES + searchBytes(index);
  const [given, due] = [new Sorter(into.scratch(), keyBytes), new Sorter(into.scratch(), keyBytes)];
  const mismatch = () =>
    refusal(
      "INDEX_FILE_MISMATCH",
      `${file.name}: its entries are not those that ${index.target.db} calls for; reload that first, from an unload of the same moment`,
    );
  function* joined(): Generator<IndexEntry> {
    const others = given.sorted();
    for (const record of due.sorted()) {
      const other: Uint8Array | undefined = others.next().value;
      if (!other || compareBytes(record, 0, other, 0, keyBytes) !== 0) throw mismatch();
      const linkAt = ILK_BYTES + index.entryBytes;
      const maintained = record.subarray(ILK_BYTES, ILK_BYTES + maintainedBytes(index));
      const user = other.subarray(ILK_BYTES + file.userOffset);
      if (user.subarray(index.entryBytes - maintained.length).some((byte) => byte !== 0)) {
        const remedy = `raise BYTES to ${maintained.length + user.length}`;
        throw refusal(
          "BAD_LENGTH",
          `${file.name}: its user data does not fit ${index.db}; ${remedy}`,
        );
      }
      yield {
        data: Buffer.concat([maintained, user], index.entryBytes),
        link: record.subarray(linkAt),
      };
    }
    if (!others.next().done) throw mismatch();
  }
  try {
    await gather(file.source, searchBytes(index), given);
    for (const source of occurrencesOf(database, database.schema.named(index.source))) {
      const entry = entryFor(index, source);
      if (entry)
        due.add(source.store.segments.ilk(source.type, source.rba), entry.data, entry.link);
    }
    fillIndex(index, joined(), into);
  } finally {
    given.close();
    due.close();
  }
}

async function gather(source: SegmentSource, keyBytes: number, into: Sorter): Promise<void> {
  let previous: Uint8Array = new Uint8Array();
  for await (const batch of source.batches) {
    for (const { data, ilk = new Uint8Array(ILK_BYTES), place } of batch) {
      const key = data.subarray(0, keyBytes);
      if (Buffer.compare(key, previous) < 0) {
        const cause = `key ${keyLiteral(key)} comes after the higher key ${keyLiteral(previous)}`;
        throw refusal(
          "OUT_OF_SEQUENCE",
          `${cause}; sort a file of MIGRATX=YES before its reload`,
        ).at(source.where(place));
      }
      previous = key;
      into.add(ilk, data);
    }
  }
}
