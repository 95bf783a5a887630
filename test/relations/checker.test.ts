import { expect, it } from "vitest";
import { linkIn, linkTo } from "../../projections/image/links.js";
import { dataOf, occurrencesOf } from "../../projections/image/located.js";
import { checkImage } from "../../src/check/check.js";
import { withView } from "../../src/home/view.js";
import { bankHome, bytes } from "../support/bank.js";

const ROWS = {
  LOANDB: [
    ["LOAN", 1, 0x11],
    ["CUST", 1, 0x50],
    ["LOAN", 2, 0x22],
  ],
  CUSTDB: [
    ["CUSTOMER", 1, 0x10, 0],
    ["BORROW", 1, 0x50],
    ["PAYMENT", 1, 0x30],
    ["PAYMENT", 2, 0x30],
    ["CUSTOMER", 2, 0x20, 0],
  ],
};

/** Changes a reader's own blocks, past every rule. */
function tamperer({ images }) {
  const all = (db, name) => [...occurrencesOf(images.of(db), images.of(db).schema.named(name))];
  const apply = (type, { store, path }, rest) => {
    const db = store.schema.dbd.name;
    images.of(db).apply({ type, data: { db, path, ...rest } });
  };
  return {
    customers: all("CUSTDB", "CUSTOMER"),
    borrow: all("CUSTDB", "BORROW")[0],
    payments: all("CUSTDB", "PAYMENT"),
    loans: all("LOANDB", "LOAN"),
    cust: all("LOANDB", "CUST")[0],
    names: all("NAMEX", "ENTRY"),
    paid: all("PAYX", "ENTRY"),
    remove: (at) => apply("SegmentDeleted", at),
    replace: (at, data) => apply("SegmentReplaced", at, { data }),
    point: (at, link) => apply("PointerHealed", at, { link }),
    unlist: ({ store, type, rba }) => store.references.removed(type, rba),
  };
}

const offBy = (link) => Buffer.from(link).fill(0x7f, 4, 5);

it.each([
  ["a source without an entry", "BAD_INDEX_ENTRY", /has no entry/, (t) => t.remove(t.names[0])],
  ["one entry for two sources", "BAD_INDEX_ENTRY", /1 entries where 2/, (t) => t.remove(t.paid[0])],
  [
    "an entry without a source",
    "BAD_INDEX_ENTRY",
    /2 entries where 1/,
    (t) => t.remove(t.payments[0]),
  ],
  [
    "old duplicate data",
    "BAD_INDEX_ENTRY",
    /has no entry/,
    (t) => t.replace(t.names[0], dataOf(t.names[0]).fill(9, 5, 6)),
  ],
  [
    "an entry for another target",
    "BAD_INDEX_ENTRY",
    /has no entry/,
    (t) => t.point(t.names[0], linkTo(t.customers[1])),
  ],
  [
    "a current pointer with a wrong RBA",
    "MISSING_TARGET",
    /no CUSTOMER/,
    (t) => t.point(t.names[0], offBy(linkIn(t.names[0]))),
  ],
  ["a lost logical parent", "MISSING_TARGET", /no LOAN/, (t) => t.remove(t.loans[0])],
  [
    "another logical parent",
    "BAD_RELATIONSHIP",
    /whose key/,
    (t) => t.point(t.borrow, linkTo(t.loans[1])),
  ],
  ["a lost pair", "BAD_RELATIONSHIP", /no CUST to pair/, (t) => t.remove(t.cust)],
  [
    "a pair with other data",
    "BAD_RELATIONSHIP",
    /to pair/,
    (t) => t.replace(t.cust, bytes(1, 0x51)),
  ],
  [
    "a target that the ILDS lacks",
    "BAD_REFERENCE",
    /no entry leads/,
    (t) => t.unlist(t.customers[0]),
  ],
  ["an unlisted logical child", "BAD_REFERENCE", /not listed/, (t) => t.unlist(t.borrow)],
  [
    "an ILDS entry too many",
    "BAD_REFERENCE",
    /3 entries for 2/,
    (t) => t.loans[0].store.references.ilds.insert(Buffer.alloc(9, 7), Buffer.alloc(41)),
  ],
])("finds %s", async (_, code, message, plant) => {
  const { home } = await bankHome({ access: ["HIDAM", "HIDAM"], pairing: "physical" }, ROWS);
  await withView(home.session.familyView(undefined, "CUSTDB"), async (view) => {
    const findings = async () => (await checkImage(view.images.of("CUSTDB"), view)).findings;
    expect(await findings()).toEqual([]);
    plant(tamperer(view));
    expect(await findings()).toContainEqual(
      expect.objectContaining({ code, message: expect.stringMatching(message) }),
    );
  });
});
