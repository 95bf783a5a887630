/** No name from a user's file leads out of the home. Were one to, it would land in the scratch directory. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { createSite } from "../../src/api/open-site.js";
import { saveCsvFiles } from "../../src/formats/csv/directory.js";
import { runJob } from "../../src/jobs/run-job.js";
import { chain, headOf, ORIGIN } from "../../src/log/chain.js";
import { writeExport } from "../../src/log/export-file.js";
import { fileIn } from "../../src/ports/file-in.js";
import { commitsOf } from "../audit/forge.js";
import { listed, outcomes } from "../dbrc/decks.js";
import { dbd, insertStore, shopDbd } from "../support/dbds.js";
import { refusedWith, reopen, scratchDirectory, shopHome, text } from "../support/homes.js";

const UNSAFE = { code: "UNSAFE_NAME", exitCode: 12 };
const STATEMENTS = [
  "DBD NAME=SHOP,ACCESS=HDAM,RMNAME=(DFSHDC40,1,2)",
  "DATASET DD1=SHOP1",
  "SEGM NAME=LABEL,PARENT=0,BYTES=2",
];
const KEPT = "LIST.RECON\n";

/** A home beside a file called X, and a check that all around the home is as it was. */
async function surrounded(nameIn) {
  const scratch = scratchDirectory();
  const [directory, temporary] = [join(scratch, "home"), join(scratch, "tmp", "deep")];
  mkdirSync(temporary, { recursive: true });
  writeFileSync(join(scratch, "X"), KEPT);
  await createSite(directory);
  vi.stubEnv("TMPDIR", temporary);
  const home = reopen(directory);
  async function expectUntouched() {
    await home.close();
    const around = readdirSync(scratch, { recursive: true }).filter((path) => !/^home/.test(path));
    expect(around.sort()).toEqual(["X", "tmp", relative(scratch, temporary)]);
    expect(readFileSync(join(scratch, "X"), "utf8")).toBe(KEPT);
  }
  return { home, directory, name: nameIn(scratch), expectUntouched };
}

/** The export of a history in which one name is another, under a valid hash chain. */
function exportWith(commits, from, to) {
  const renamed = (value) => {
    if (Array.isArray(value)) return value.map(renamed);
    if (value?.constructor !== Object) return from.test(value) ? to : value;
    return Object.fromEntries(
      Object.entries(value).map(([key, part]) => [renamed(key), renamed(part)]),
    );
  };
  let head = ORIGIN;
  const chained = commits.map((events) => {
    const restated = events.map(({ type, data }) => ({ type, data: renamed(data) }));
    const commit = chain(head, restated, { ...events[0], now: events[0].time });
    head = headOf(commit);
    return commit;
  });
  return text(writeExport({ read: () => [chained] }, head));
}

it("takes only a plain name for a file", () => {
  expect(fileIn("copies", "A.B#1.G0001V00")).toBe(join("copies", "A.B#1.G0001V00"));
  for (const name of ["", ".", "..", "../A", "A/B", "A\\B", "C:A", "A\0"]) {
    expect(() => fileIn("copies", name)).toThrow(expect.objectContaining(UNSAFE));
  }
});

describe.each([
  ["climbs", () => "../../X"],
  ["climbs after a qualifier", () => "A/../../../X"],
  ["is absolute", (scratch) => join(scratch, "X")],
])("a name that %s", (_, nameIn) => {
  it("is refused in a DBD, a deck, a listing and a template", async () => {
    const { home, name, expectUntouched } = await surrounded(nameIn);
    for (const own of [/(?<=NAME=)SHOP/, /(?<=DD1=)SHOP1/, /(?<=NAME=)LABEL/]) {
      const source = dbd(...STATEMENTS.map((statement) => statement.replace(own, name)));
      await expect(home.define([text(source)])).rejects.toMatchObject(
        refusedWith("BAD_VALUE", /\/X/i),
      );
    }
    await home.define([text(shopDbd("HDAM"))]);
    await home.load("SHOP", text(""));
    const deck = [
      "INIT.IC DBD(SHOP) DDN(SHOP1) ICDSN",
      "NOTIFY.IC DBD(SHOP) DDN(SHOP1) RUNTIME(21100) ICDSN",
      "INIT.DB DBD",
    ].map((command) => `${command}( -\n'${name}')\n`);
    expect(await outcomes(home, deck.join(""))).toEqual(Array(3).fill("BAD_VALUE"));
    const listing = (await listed(home))
      .replace(/SHOP\.SHOP1\.IC\.\w+/, name)
      .replaceAll("SHOP", "SHIP");
    const { unread } = await home.importRecon(text(listing));
    expect(unread).toMatchObject([{ reason: expect.stringContaining("not a valid name") }]);
    await expect(home.reorganize("SHOP", { names: { copy: name } })).rejects.toMatchObject({
      code: "BAD_NAME_TEMPLATE",
    });
    await expectUntouched();
  });

  it("is only a name in JCL and in a user's image copy", async () => {
    const { home, name, expectUntouched } = await surrounded(nameIn);
    await home.define([text(shopDbd("HDAM"))]);
    await home.load("SHOP", text(""));
    const job = (exec, dd) => runJob(text(`//S EXEC PGM=${exec}\n//${dd}\n`), { home });
    await job("IEFBR14", `OLD DD DISP=(OLD,DELETE),DSN='${name}'`);
    await job(
      "DFSURGU0,PARM=SHOP",
      `DFSURGU1 DD DSN='${name}'\n//T EXEC PGM=DFSURGL0,PARM=SHOP\n//DFSUINPT DD DSN='${name}'`,
    );
    await expect(job("DSPURX00", `SYSIN DD PATH='${name}'`)).rejects.toMatchObject({
      code: "UNBOUND_DD",
    });
    expect(
      await outcomes(home, `NOTIFY.UIC DBD(SHOP) DDN(SHOP1) CURRENT -\nUDATA('${name}')`),
    ).toEqual([0]);
    await home.health();
    await home.points("SHOP");
    await home.rebuild();
    await expectUntouched();
  });

  it.each([
    ["an image copy", /^SHOP\.SHOP1\.IC/],
    ["a database", /^SHOP$/],
  ])("is stopped as that of %s in an imported log", async (_, original) => {
    const source = await shopHome("HDAM");
    await source.home.update("SHOP", [insertStore(1)]);
    await source.home.close();
    const commits = await commitsOf(source.directory);
    const { home, name, expectUntouched } = await surrounded(nameIn);
    await expect(home.importLog(exportWith(commits, original, name))).rejects.toMatchObject(UNSAFE);
    await expectUntouched();
  });

  it("is stopped as that of a segment type in a CSV folder", async () => {
    const { directory, name, expectUntouched } = await surrounded(nameIn);
    const pieces = [{ segment: name, bytes: Buffer.from("A\n") }];
    await expect(saveCsvFiles(join(directory, "csv"), pieces)).rejects.toMatchObject(UNSAFE);
    await expectUntouched();
  });
});
