/**
 * What programs are written against, a line for each promise in surface.txt. A line that has been
 * released stays true. To promise something new, add the lines that the second test shows.
 */
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { expect, it } from "vitest";
import { COMMANDS } from "../../src/cli/command-table.js";
import * as library from "../../src/index.js";
import { openApiDocument } from "../../src/server/openapi.js";
import { LOCAL_ONLY, OPERATIONS } from "../../src/server/operations/table.js";

function exported() {
  const clauses = readFileSync("src/index.ts", "utf8").matchAll(/export (?:type )?\{([^}]*)\}/g);
  const names = [...clauses].flatMap(([, list]) => list.match(/\w+(?=\s*(,|$))/g));
  return names.map((name) => `${name in library ? "export" : "type"} ${name}`);
}

const methods = () => [
  ...LOCAL_ONLY.map((name) => `method ${name}`),
  ...OPERATIONS.flatMap(({ name, parameters = {}, options = {} }) => [
    `method ${name}`,
    ...Object.keys(parameters).map((each, at) => `method ${name} parameter ${at + 1} ${each}`),
    ...Object.keys(options).map((each) => `method ${name} option ${each}`),
  ]),
];

function linesOf(command, above = "command") {
  const path = `${above} ${command.name()}`;
  return [
    path,
    ...command.registeredArguments.map((each, at) => `${path} argument ${at + 1} ${each.name()}`),
    ...command.options.map(({ flags }) => `${path} ${flags.replace(/([<[])[^>\]]*/, "$1")}`),
    ...command.commands.flatMap((inner) => linesOf(inner, path)),
  ];
}

async function commands() {
  const lines = [];
  for (const [name, { load }] of Object.values(COMMANDS).flatMap(Object.entries)) {
    const command = new Command(name);
    (await load())(command, { output: {} });
    lines.push(...linesOf(command));
  }
  return lines;
}

const routes = () =>
  Object.entries(openApiDocument().paths).flatMap(([path, methodsAt]) =>
    Object.entries(methodsAt).flatMap(([method, { parameters = [], requestBody }]) => {
      const route = `route ${method.toUpperCase()} ${path}`;
      const inBody = requestBody?.content["application/json"]?.schema.properties ?? {};
      const names = [...parameters.map(({ name }) => name), ...Object.keys(inBody)];
      return [
        route,
        ...names.filter((name) => !path.includes(`{${name}}`)).map((name) => `${route} ${name}`),
      ];
    }),
  );

const offered = [...exported(), ...methods(), ...(await commands()), ...routes()].sort();
const promised = readFileSync("test/promises/surface.txt", "utf8").trimEnd().split("\n");
const lacking = (lines, from) => lines.filter((line) => !from.includes(line)).join("\n");

it("still offers each export, method, command, flag and route that was promised", () =>
  expect(lacking(promised, offered)).toBe(""));

it("offers nothing that has not been promised on purpose", () =>
  expect(lacking(offered, promised)).toBe(""));
