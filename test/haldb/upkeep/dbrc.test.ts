import { expect, it } from "vitest";
import { withView } from "../../../src/home/view.js";
import { newHome, refusedWith, text } from "../../support/homes.js";
import { ALL, dbrc, deck, peopleHome, range, records, sources } from "./people.js";

const part = (name, key) =>
  `INIT.PART DBD(PEOPLE) PART(${name}) KEYSTRNG(X'${key}') DSNPREFX(T.PEOPLE)`;

/** Its partitions have ids 1, 3 and 5, and 6 is used up too. */
async function weathered() {
  const { home } = await peopleHome("PHDAM");
  await home.dropPartition("PEOPLE", "MID");
  await dbrc(
    home,
    ...[part("GONE", "40"), "DELETE.PART DBD(PEOPLE) PART(GONE)"],
    `${part("MID", "14")} FBFF(5) FSPF(10) ANCHOR(3) HIBLOCK(7) BYTES(900) GENMAX(4) RECOVPD(3)`,
    ...[part("GONE", "40"), "DELETE.PART DBD(PEOPLE) PART(GONE)"],
    "CHANGE.DBDS DBD(LOW) DDN(LOWA) GENMAX(9)",
    "CHANGE.DB DBD(BYTAG) SHARELVL(3) NOICREQ",
  );
  await home.load("PEOPLE", records(range(1, 30)));
  await home.copy("PEOPLE");
  await dbrc(home, "CHANGE.DB DBD(BYNAME) NONRECOV");
  return home;
}

/** All that RECON says of the definitions, and the copies since the last load. */
const definitionsIn = (home) =>
  withView(home.session.view(undefined), ({ state }) =>
    Object.fromEntries(
      Object.values(state.recon.databases).map(({ flags, dmbNumber, ...record }) => [
        record.name,
        {
          ...record,
          partition: record.partition && { ...record.partition, reorgNumber: 0, stored: false },
          dataSets: record.dataSets.map(
            ({ ddn, dsn, retention, imageCopies, reorganizations }) => ({
              ...{ ddn, dsn, retention },
              copies: imageCopies
                .filter(({ time }) => time > (reorganizations.at(-1)?.time ?? 0))
                .map(({ time, dsn }) => [time, dsn]),
            }),
          ),
        },
      ]),
    ),
  );

async function homeFrom({ deck: cards, warnings }) {
  const { home } = await newHome();
  await home.define(sources("PHDAM"), { register: false });
  expect(warnings).toEqual([]);
  expect(await dbrc(home, cards)).toBe(0);
  return home;
}

const idsIn = async (home, db = "PEOPLE") =>
  (await home.reconOf(db)).partitions.map(({ name, id }) => `${name} ${id}`);

it("gives a deleted partition's name out again, but never its id", async () => {
  const home = await weathered();
  await home.rebuild();
  await dbrc(home, part("GONE", "40"));
  expect(await idsIn(home)).toEqual(["LOW 1", "MID 5", "GONE 7", "TOP 3"]);
  const { partitions } = await home.reconOf("PEOPLE");
  expect(partitions[2].dataSets[0]).toMatchObject({ dsn: "T.PEOPLE.A00007", imageCopies: [] });
});

it("backs up definitions, ids and copies so that another RECON matches", async () => {
  const home = await weathered();
  const [there, here] = await Promise.all(
    [await homeFrom(await home.dbrcDeckForBackup("PEOPLE")), home].map(definitionsIn),
  );
  expect(there).toEqual(here);
  expect(there.PEOPLE.currentPartitionId).toBe(6);
  expect(there.LOW.dataSets[0].copies).toHaveLength(2);
});

it("backs up the past, and less on request", async () => {
  const { home } = await peopleHome("PHDAM");
  const { job } = await home.dropPartition("PEOPLE", "MID");
  const backup = await home.dbrcDeckForBackup("PEOPLE", {
    at: `before:${job}`,
    indexes: false,
    copies: false,
  });
  expect(backup.deck).not.toMatch(/NOTIFY|BYNAME/);
  expect(await idsIn(await homeFrom(backup))).toEqual(["LOW 1", "MID 2", "TOP 3"]);
});

it("clones under a new prefix with new ids, ready to be loaded", async () => {
  const home = await weathered();
  const clone = await homeFrom(await home.dbrcDeckForCopy("PEOPLE", "test"));
  expect(await idsIn(clone)).toEqual(["LOW 1", "MID 3", "TOP 2"]);
  expect((await definitionsIn(clone)).MID.dataSets[0]).toMatchObject({
    dsn: "TEST.PEOPLE.MID.A00003",
    copies: [],
  });
  const again = await home.dbrcDeckForCopy("PEOPLE", "AGAIN", { deleteFirst: true, keepIds: true });
  expect(await dbrc(clone, again.deck)).toBe(0);
  expect(await idsIn(clone)).toEqual(await idsIn(home));
  await clone.load("PEOPLE", records(range(1, 30)));
  for (const db of ALL) expect((await clone.check(db)).digest).toBe((await home.check(db)).digest);
});

it("copies with the ids and image copies that GENJCL.RECOV needs", async () => {
  const home = await weathered();
  const copy = await homeFrom(
    await home.dbrcDeckForCopy("PEOPLE", "TEST", { copies: true, append: "dbd" }),
  );
  expect(await idsIn(copy)).toEqual(await idsIn(home));
  const { jcl, highestCode, listing } = await copy.dbrc(deck("GENJCL.RECOV DBD(MID) DDN(MIDA)"));
  expect(highestCode, listing).toBe(0);
  expect(jcl).toContain((await definitionsIn(home)).MID.dataSets[0].copies[1][1]);
  expect(jcl).toContain("TEST.PEOPLE.A00005");
});

it("refuses a prefix that the other RECON would refuse", async () => {
  const { home } = await peopleHome();
  await expect(home.dbrcDeckForCopy("PEOPLE", "X", { append: "none" })).rejects.toMatchObject(
    refusedWith("BAD_VALUE", /share the prefix X/),
  );
  await expect(
    home.dbrcDeckForCopy("PEOPLE", "ABCDEFGH.ABCDEFGH.ABCDEFGH.A"),
  ).rejects.toMatchObject(refusedWith("BAD_VALUE", /37 characters/));
  await expect(home.dbrcDeckForBackup("LOW")).rejects.toMatchObject(refusedWith("NOT_HALDB"));
});

it("carries a long key across cards, without a DBD", async () => {
  const [{ home }, { home: other }] = [await newHome(), await newHome()];
  await dbrc(
    home,
    "INIT.DB DBD(PEOPLE) TYPHALDB",
    `${part("LONG", "C1".repeat(256))} BLOCKSZE(4096,8192)`,
  );
  const backup = await home.dbrcDeckForBackup("PEOPLE");
  expect(backup.warnings).toEqual([expect.stringMatching(/without its DBD/)]);
  expect(Math.max(...backup.deck.split("\n").map((card) => card.length))).toBeLessThanOrEqual(72);
  await other.dbrc(text(backup.deck));
  expect(await definitionsIn(other)).toEqual(await definitionsIn(home));
});
