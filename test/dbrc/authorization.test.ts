import { describe, it } from "vitest";
import { event } from "../../events/event.js";
import { decideDefine } from "../../src/catalog/define.js";
import { authorizeAll } from "../../src/dbrc/authorization.js";
import { unitsOf } from "../../src/dbrc/units.js";
import { parseDefinitions } from "../../src/formats/generation/definitions.js";
import { decided } from "../../src/home/decision.js";
import { shopDbd, shopIndexDbd } from "../support/dbds.js";
import { given, stateAfter } from "../support/given.js";

function defined(source, register = true) {
  const definitions = parseDefinitions(Buffer.from(source), "shop.dbd");
  return decided(decideDefine({ definitions, register, highKeys: [] }, stateAfter([])));
}

const shop = defined(shopDbd("HIDAM") + shopIndexDbd());
const haldb = defined(shopDbd("PHDAM"));
const dataSet = { db: "SHOP", ddn: "SHOP2" };
const reorgNotified = (time) => event("ReorgNotified", { ...dataSet, time });
const copyTaken = event("ImageCopyTaken", { ...dataSet, dsn: "COPY" });
const initialized = event("PartitionInitialized", {
  layout: { partition: { name: "SHOP01", reorgNumber: 1 } },
});
const prohibited = (db) => event("AuthorizationProhibited", { db });

const authorize = (purpose) => (state) =>
  authorizeAll("SHOP", decided(unitsOf(state, state.catalog.databases.SHOP)), purpose);

describe("authorization", () => {
  it("refuses updates after a reorganization", () =>
    given([...shop, reorgNotified()])
      .when(authorize("update"))
      .thenRefused("IMAGE_COPY_NEEDED"));

  it("lets the copy through that cures this", () =>
    given([...shop, reorgNotified()])
      .when(authorize("copy"))
      .thenAccepted());

  it("allows updates once the copy is taken", () =>
    given([...shop, reorgNotified(), copyTaken])
      .when(authorize("update"))
      .thenAccepted());

  it("does not count a copy from before the reorganization", () =>
    given([...shop, copyTaken, reorgNotified()])
      .when(authorize("update"))
      .thenRefused("IMAGE_COPY_NEEDED"));

  it("goes by the stated time of a reorganization that is notified late", () =>
    given([...shop, copyTaken, reorgNotified(5)])
      .when(authorize("update"))
      .thenAccepted());

  it.each(["update", "load", "reorganize"])("refuses to %s while it is prohibited", (purpose) =>
    given([...shop, prohibited("SHOP")])
      .when(authorize(purpose))
      .thenRefused("AUTHORIZATION_PROHIBITED"),
  );

  it("needs the primary index too", () =>
    given([...shop, prohibited("SHOPX")])
      .when(authorize("update"))
      .thenRefused("AUTHORIZATION_PROHIBITED"));

  it("applies a master's flag to its partitions", () =>
    given([...haldb, initialized, prohibited("SHOP")])
      .when(authorize("update"))
      .thenRefused("AUTHORIZATION_PROHIBITED"));

  it("refuses a partition that is not initialized", () =>
    given(haldb).when(authorize("update")).thenRefused("PARTITION_INIT_NEEDED"));

  it("lets the load through that initializes it", () =>
    given(haldb).when(authorize("load")).thenAccepted());

  it.each(["load", "copy", "reorganize"])("refuses to %s under reorg intent", (purpose) =>
    given([...shop, event("ReorgIntentSet", { db: "SHOP" })])
      .when(authorize(purpose))
      .thenRefused("REORG_INTENT"),
  );

  it("lets online updates go on under reorg intent", () =>
    given([...shop, event("ReorgIntentSet", { db: "SHOP" })])
      .when(authorize("update"))
      .thenAccepted());

  it("does not reorganize what RECON does not know", () =>
    given(defined(shopDbd("HDAM"), false))
      .when(authorize("reorganize"))
      .thenRefused("NOT_REGISTERED"));
});
