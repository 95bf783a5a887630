import { expect } from "vitest";
import { Cursor } from "../../../projections/image/cursor.js";
import { codePage } from "../../../src/formats/text/code-page.js";
import { withView } from "../../../src/home/view.js";
import { dbd } from "../../support/dbds.js";
import { loadFile, newHome, text } from "../../support/homes.js";

export const ebcdic = (value) => Buffer.from(codePage().encode(String(value)));
export const keyText = (digits) =>
  /^f+$/.test(digits) ? "FF" : codePage().decode(Buffer.from(digits, "hex"));
export const range = (from, to, step = 1) =>
  Array.from({ length: (to - from) / step + 1 }, (_, at) => from + at * step);

/** Roots with a key of three characters, and a dependent. */
export const itemsDbd = (name, access) =>
  dbd(
    `DBD NAME=${name},ACCESS=${access}${access.endsWith("HDAM") ? ",RMNAME=(DFSHDC40,2,12,300)" : ""}`,
    ...(access.startsWith("P") ? [] : ["DATASET DD1=ITEMS1,SIZE=1024,FRSPC=(10,20)"]),
    "SEGM NAME=ITEM,PARENT=0,BYTES=3",
    "FIELD NAME=(NO,SEQ,U),START=1,BYTES=3",
    "SEGM NAME=NOTE,PARENT=ITEM,BYTES=900",
  );

export const items = (keys, notes = (_key) => 0) =>
  loadFile(
    keys.flatMap((key) => [
      ["ITEM", ebcdic(String(key).padStart(3, "0"))],
      ...Array(notes(key)).fill(["NOTE", Buffer.alloc(900)]),
    ]),
  );

export async function runDeck(home, commands) {
  const { commands: results } = await home.dbrc(text(`${commands.join("\n")}\n`));
  expect(results.filter(({ code }) => code > 4)).toEqual([]);
  expect(results).toHaveLength(commands.length);
}

/** `partitions` gives each name its high key. */
export async function itemsHome(db, access, keys, partitions = {}, notes = undefined) {
  const { home, directory } = await newHome();
  const isHaldb = access.startsWith("P");
  await home.define([text(itemsDbd(db, access))], { register: !isHaldb });
  const parts = Object.entries(partitions).map(
    ([name, key]) => `INIT.PART DBD(${db}) PART(${name}) KEYSTRNG(${key}) DSNPREFX(T.${name})`,
  );
  if (isHaldb) await runDeck(home, [`INIT.DB DBD(${db}) TYPHALDB`, ...parts]);
  await home.load(db, items(keys, notes), { copy: false });
  return { home, directory };
}

/** Each partition as `NAME=key`, in key order. */
export const owners = ({ databases: [first] }) =>
  first.partitions.map(({ name, highKey }) => `${name}=${keyText(highKey)}`).join(" ");

/** What is in the blocks and their layouts, in the shape of a plan's partitions. */
export const stored = (home, db) =>
  withView(home.session.view(undefined, [db]), ({ images, state }) =>
    images.of(db).stores.map((store) => {
      const held = { roots: 0, segments: 0, prefixBytes: 0, dataBytes: 0 };
      for (const cursor = Cursor.overAll(store); cursor.next(); held.segments++) {
        held.roots += Number(cursor.type.level === 1);
        held.prefixBytes += cursor.type.prefix.bytes;
        held.dataBytes += cursor.data().length;
      }
      const { name, id, highKey } = store.layout.partition;
      const { groups, rootArea } = store.layout;
      const { dsnPrefix } = state.recon.databases[name].partition;
      return { name, id, highKey: padded(highKey), dsnPrefix, groups, rootArea, ...held };
    }),
  );

const padded = (highKey) => highKey.padEnd(64, "f");

export const predicted = ({ partitions }) =>
  partitions.map(({ change: _, ...each }) => ({ ...each, highKey: padded(each.highKey) }));

export async function unloadOf(home, db) {
  const lines = [];
  for await (const { segment, data } of home.segments(db)) lines.push([segment, data]);
  return loadFile(lines);
}
