import { expect, it } from "vitest";
import { readRestrictions } from "../../../src/formats/dfshaldb.js";
import { readCards } from "../../../src/formats/text/cards.js";
import { bankHome, bytes } from "../../support/bank.js";
import { cards } from "../../support/dbds.js";
import { headOf, hex, refusedWith, shopHome, text } from "../../support/homes.js";
import {
  account,
  BY_NUMBER,
  BY_STATE,
  calling,
  ebcdic,
  loaded,
  registered,
  rootsSeen,
  spread,
} from "./accounts.js";

const MIDDLE = { restrict: [{ pcb: 1, partition: "ACCT2", count: 3 }] };

it("locates keys now, in the past, and before any load", async () => {
  const { home } = await registered(BY_NUMBER);
  const at = `@${await headOf(home)}`;
  await home.dbrc(text("INIT.PART DBD(ACCT) PART(ACCT6) DSNPREFX(A) KEYSTRNG('300')"));
  expect(await home.locateKeys("acct", ["200ZZ", "201AA", "X'FFFFFFFFFF'"])).toEqual([
    { key: hex(ebcdic("200ZZ")), partition: "ACCT1", id: 1 },
    { key: hex(ebcdic("201AA")), partition: "ACCT6", id: 6 },
    { key: "ffffffffff", partition: null, id: null },
  ]);
  expect(await home.locateKeys("ACCT", ["201AA"], { at })).toMatchObject([{ partition: "ACCT2" }]);
});

it.each([registered, loaded])("locates keys through an exit", async (make) => {
  const { home } = await make(BY_STATE);
  const found = await home.locateKeys("ACCT", ["999AK", "000NZ", "000OH", "000ZZ"]);
  expect(found.map(({ id }) => id)).toEqual([1, 2, 3, null]);
  expect((await home.partitionRestriction("ACCT", "000AK", "999NY")).warnings).toHaveLength(1);
});

it("writes the statement for a range of keys, or says why there is none", async () => {
  const { home } = await registered(BY_NUMBER);
  expect(await home.partitionRestriction("ACCT", "201AA", "800ZZ", { pcb: 2 })).toMatchObject({
    statement: "HALDB PCB=(2,ACCT2,NUM=3)",
    partitions: ["ACCT2", "ACCT3", "ACCT4"],
  });
  await expect(home.partitionRestriction("ACCT", "300", "250")).rejects.toMatchObject(
    refusedWith("BAD_KEY_RANGE"),
  );
  await expect(home.partitionRestriction("ACCT", "300", "950")).rejects.toMatchObject(
    refusedWith("NO_PARTITION_FOR_KEY"),
  );
  const plain = await shopHome("HDAM");
  await expect(plain.home.locateKeys("SHOP", ["X'0001'"])).rejects.toMatchObject(
    refusedWith("NOT_HALDB"),
  );
});

it("gives the status codes of IBM's examples at the edges of a range", async () => {
  const { home } = await loaded(BY_NUMBER);
  await calling(home, "USE", MIDDLE, (pcbs) => {
    const pcb = pcbs.get();
    const after = (key, ssa) => {
      pcbs.resetPosition();
      if (key) expect(pcb.gu(account(key)).status).toBe("  ");
      return pcb.gn(ssa).status;
    };
    expect(pcb.gu(account("110TX")).status).toBe("FM");
    expect(pcb.gu(account("810NY")).status).toBe("FM");
    expect(after("240AL", account("110TX"))).toBe("GE");
    expect(after("240AL", account("110TX", ">="))).toBe("  ");
    expect(after("610AZ", account("110TX", ">="))).toBe("GB");
    expect(after(undefined, account("110TX", ">="))).toBe("FM");
  });
});

it.each(["PHIDAM", "PHDAM"])("shows and changes only its partitions of a %s", async (access) => {
  const { home } = await loaded(BY_NUMBER, access);
  const at = `@${await headOf(home)}`;
  const inside = ["240AL", "250NY", "440CA", "450WY", "610AZ"];
  await calling(home, "USE", MIDDLE, (pcbs) => {
    expect(rootsSeen(pcbs.get()).sort()).toEqual(inside);
    expect(rootsSeen(pcbs.get(2))).toHaveLength(7);
    const statuses = ["200ZZ", "201AA", "801AA"].map(
      (key) => pcbs.get().isrt(key, "ACCOUNT").status,
    );
    expect(statuses).toEqual(["FM", "  ", "FM"]);
    expect(pcbs.get().isrt("more", account("110TX"), "NOTE").status).toBe("FM");
  });
  expect(await spread(home)).toEqual([1, 3, 2, 1, 1]);
  const past = await calling(home, "USE", { ...MIDDLE, at }, (pcbs) => rootsSeen(pcbs.get()));
  expect(past.sort()).toEqual(inside);
});

it("passes over partitions that are empty", async () => {
  const { home } = await loaded(["050", "100", "200", "210", "900"]);
  const restrict = [{ pcb: 1, partition: "ACCT1", count: 4 }];
  expect(await calling(home, "USE", { restrict }, (pcbs) => rootsSeen(pcbs.get()))).toEqual([
    "110TX",
  ]);
});

it("confines a PCB with PROCSEQ to partitions of the index", async () => {
  const CUSTDB = [
    ["CUSTOMER", 1, 9, 0],
    ["CUSTOMER", 2, 3, 0],
    ["CUSTOMER", 8, 2, 0],
  ];
  const { home } = await bankHome({ access: ["PHDAM", "PHIDAM"] }, { CUSTDB });
  const source = cards(
    "PCB TYPE=DB,DBDNAME=CUSTDB,KEYLEN=9,PROCOPT=G,PROCSEQ=NAMEX",
    "SENSEG NAME=CUSTOMER,PARENT=0",
    "PSBGEN PSBNAME=BYNAME,LANG=COBOL",
    "END",
  );
  await home.define([text(source)]);
  await calling(home, "BYNAME", { restrict: [{ pcb: 1, partition: "NAMELOW" }] }, (pcbs) => {
    const pcb = pcbs.get();
    expect([pcb.gn().data[0], pcb.gn().data[0], pcb.gn().status]).toEqual([8, 2, "GB"]);
    const where = { field: "XNAME", value: bytes(9) };
    expect(pcb.gu({ segment: "CUSTOMER", where }).status).toBe("FM");
  });
  const restrict = [{ pcb: 1, partition: "CUSTLOW", origin: "range:3" }];
  await expect(home.schedule("BYNAME", { restrict })).rejects.toMatchObject(
    refusedWith("UNKNOWN_PARTITION", /^range:3: NAMEX, the index/),
  );
});

const read = (...lines) => readRestrictions(readCards(lines.join("\n"), "range"));

it("reads statements, of which a PCB's last counts", async () => {
  const { home } = await loaded(BY_NUMBER);
  const restrict = read("HALDB PCB=(2,ACCT1)", "* note", " HALDB PCB=(PCB2,ACCT4,NUM=9) rest");
  const seen = await calling(home, "USE", { restrict }, (pcbs) => rootsSeen(pcbs.get(2)));
  expect(seen).toEqual(["610AZ", "810NY"]);
  await expect(
    home.schedule("USE", { restrict: read("HALDB PCB=(3,ACCT1)") }),
  ).rejects.toMatchObject(refusedWith("UNKNOWN_PCB", /^range:1: /));
});

it.each([
  [["HALDB PCB=(1)"], /^range:1:1: /],
  [["", " HALDB PCB=(1,A,NUM=0)"], /^range:2:2: /],
  [Array.from({ length: 21 }, (_, at) => `HALDB PCB=(${at + 1},A)`), /^range:21:1: .*20 PCBs/],
])("refuses bad statements (%#)", (lines, message) => {
  expect(() => read(...lines)).toThrow(message);
});
