import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { Home } from "../../src/api/home.js";
import { openApiDocument } from "../../src/server/openapi.js";
import { LOCAL_ONLY, OPERATIONS } from "../../src/server/operations/table.js";

const PRIVATE = ["constructor", "readingFields"];

it("has a row for each public method of Home that is not local only", () => {
  const methods = [];
  for (let on = Home.prototype; on !== Object.prototype; on = Object.getPrototypeOf(on)) {
    methods.push(...Object.getOwnPropertyNames(on).filter((name) => !PRIVATE.includes(name)));
  }
  expect([...OPERATIONS.map(({ name }) => name), ...LOCAL_ONLY].sort()).toEqual(methods.sort());
});

it("describes each row in OpenAPI, under a route of its own", () => {
  const { paths } = openApiDocument();
  for (const { name, method, path } of OPERATIONS) {
    const described = paths[`/api/v1${path}`][method.toLowerCase()];
    expect(described.operationId).toBe(name);
    const inPath = described.parameters.filter((parameter) => parameter.in === "path");
    expect(inPath.map((parameter) => `{${parameter.name}}`)).toEqual(path.match(/\{\w+\}/g) ?? []);
  }
});

it("lists each route in the manual", () => {
  const manual = readFileSync("docs/http-api.md", "utf8");
  const missing = OPERATIONS.filter(
    ({ path }) => !manual.includes(`\`${path.replace(/^\/databases\/\{db\}\//, "")}\``),
  );
  expect(missing.map(({ path }) => path)).toEqual([]);
});
