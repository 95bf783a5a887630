import { expect, it } from "vitest";
import { openApiDocument } from "../../src/server/openapi.js";
import { OPERATIONS } from "../../src/server/operations/table.js";
import { checked, queryOf } from "../../src/server/request.js";
import { refusedWith } from "../support/homes.js";

const RANGE = "low=1&high=2";

function read(operation, query) {
  const { schema } = OPERATIONS.find(({ name }) => name === operation);
  const given = queryOf(new URLSearchParams(query), schema);
  return checked(schema.partial(), given);
}

it.each([
  ["tune", "blocks=5", { blocks: [5] }],
  ["tune", "blocks=5&blocks=9", { blocks: [5, 9] }],
  ["tune", "blocks=[5,9]", { blocks: [5, 9] }],
  ["tune", "blocks=[]", { blocks: [] }],
  ["tune", "partition=1&partition=[", { partition: ["1", "["] }],
  ["reload", "bitmapThresholds=64&sort=true", { bitmapThresholds: [64], sort: true }],
  ["sortUnload", 'overrides={"blocks":9}', { overrides: [{ blocks: 9 }] }],
  ["sortUnload", 'overrides=[{"blocks":9}]', { overrides: [{ blocks: 9 }] }],
  ["partitionRestriction", `${RANGE}&pcb=2`, { low: "1", pcb: 2 }],
  ["partitionRestriction", `${RANGE}&pcb=ORDERS`, { pcb: "ORDERS" }],
  ["partitionRestriction", `${RANGE}&pcb="ORDERS"`, { pcb: "ORDERS" }],
])("reads the query of %s: %s", (operation, query, expected) => {
  expect(read(operation, query)).toMatchObject(expected);
});

it.each([
  ["tune", "blocks=5,9", /"blocks.0".*expected number/],
  ["tune", "blocks=[5", /"blocks".*JSON/],
  ["checkHaldb", "verifyIlks=yes", /"verifyIlks".*expected boolean/],
  ["checkHaldb", "minRoots=1&minRoots=2", /given twice/],
])("refuses the query of %s: %s", (operation, query, reason) => {
  expect(() => read(operation, query)).toThrow(
    expect.objectContaining(refusedWith("BAD_REQUEST", reason)),
  );
});

it("says that a definition's high keys are hex, since digits would pass as either", () => {
  const { requestBody } = openApiDocument().paths["/api/v1/definitions"].post;
  const { highKeys } = requestBody.content["application/json"].schema.properties;
  expect(highKeys.items.description).toMatch(/hex/);
});
