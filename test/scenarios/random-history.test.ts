import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkDefinitions } from "../../src/index.js";
import { seededRandom } from "../../src/ports/random.js";
import { shopDbd } from "../support/dbds.js";
import {
  contentOf,
  deleteProjections,
  headOf,
  loadFile,
  reopen,
  shopHome,
  text,
} from "../support/homes.js";
import { Model, randomChange } from "../support/model.js";

const RUNS = Number(process.env.RECONLOG_PROPERTY_RUNS ?? 1);

const VARIANTS = [
  ["HDAM", {}],
  ["HDAM", { rootKey: "M", rootPointer: "TWIN" }],
  ["HIDAM", {}],
  ["HIDAM", { rootPointer: "TWIN" }],
  ["PHDAM", {}],
  ["PHIDAM", {}],
  ["PHIDAM", { rootPointer: "NOTWIN" }],
  ["HISAM", {}],
  ["SHISAM", {}],
];

const ACTIONS = [
  ...Array(8).fill("commit"),
  ...["rollback", "rollback", "copy", "reorganize", "reorganize", "reopen", "reload"],
];

const stepsWithEveryAction = fc
  .array(fc.record({ action: fc.constantFrom(...ACTIONS), seed: fc.nat() }), {
    minLength: 25,
    maxLength: 35,
  })
  .filter((steps) => ACTIONS.every((wanted) => steps.some(({ action }) => action === wanted)));

/** Drives a home and a model side by side, and remembers the model at each commit. */
class History {
  constructor({ home, directory }, dbd) {
    Object.assign(this, { home, directory, model: new Model(dbd), moments: [] });
  }

  async commit(random) {
    const changes = Array.from({ length: 1 + random(25) }, () => randomChange(this.model, random));
    this.remember((await this.home.update("SHOP", changes)).position);
  }

  async rollback(random) {
    const scratch = this.model.copy();
    const changes = Array.from({ length: random(25) }, () => randomChange(scratch, random));
    const missing = { op: "delete", path: [{ segment: "STORE", key: Buffer.from("eeee", "hex") }] };
    await expect(this.home.update("SHOP", [...changes, missing])).rejects.toMatchObject({
      code: "SEGMENT_NOT_FOUND",
    });
  }

  copy() {
    return this.home.copy("SHOP");
  }

  async reorganize(random) {
    const { partitions } = await this.home.reconOf("SHOP");
    const { captured, applied } = await this.home.reorganize("SHOP", {
      partition: partitions?.[random(partitions.length + 1)]?.name,
      meanwhile: async () => {
        for (let i = random(4); i > 0; i--) await this[random(4) ? "commit" : "rollback"](random);
      },
    });
    expect(applied).toBe(captured);
  }

  async reopen() {
    await this.home.close();
    this.home = reopen(this.directory);
  }

  async reload() {
    const segments = this.model.nodes().map(({ node }) => [node.segment, node.data]);
    this.remember((await this.home.load("SHOP", loadFile(segments))).position);
  }

  remember(position) {
    this.moments.push({ position, lines: this.model.lines() });
  }

  linesAt(position) {
    return this.moments.findLast((moment) => moment.position <= position)?.lines ?? [];
  }
}

const copiesIn = (directory) =>
  readdirSync(join(directory, "copies")).map((name) => [
    name,
    readFileSync(join(directory, "copies", name)).toString("base64"),
  ]);

const SEEDED = VARIANTS.map((variant, index) => [...variant, 2026 + index]);

describe.each(SEEDED)("a random history of %s %j (seed %i)", (access, options, seed) => {
  it(
    "agrees with a plain model at every past position, and rebuilds byte for byte",
    async () => {
      const { definitions } = await checkDefinitions([text(shopDbd(access, options))]);
      const property = fc.asyncProperty(stepsWithEveryAction, async (steps) => {
        const history = new History(await shopHome(access, { dbd: options }), definitions[0]);
        const start = await headOf(history.home);
        for (const { action, seed } of steps) await history[action](seededRandom(seed));
        await history.reopen();
        const { home, directory } = history;

        const imageDigests = new Map();
        for (let position = start, end = await headOf(home); position <= end; position++) {
          const lines = await contentOf(home, "SHOP", `@${position}`);
          const ordered = access.endsWith("HDAM") ? Model.inKeyOrder(lines, "STORE", 2) : lines;
          expect(ordered, `at @${position}`).toEqual(history.linesAt(position));
          if (position !== end && !history.moments.some((moment) => moment.position === position))
            continue;
          const check = await home.check("SHOP", { at: `@${position}` });
          expect(check.findings, `at @${position}`).toEqual([]);
          imageDigests.set(position, check.imageDigest);
        }

        const [recon, copies] = [await home.recon(), copiesIn(directory)];
        deleteProjections(directory);
        await home.rebuild();
        expect(await home.recon()).toEqual(recon);
        expect(copiesIn(directory)).toEqual(copies);
        for (const [position, imageDigest] of imageDigests) {
          expect(await home.check("SHOP", { at: `@${position}` })).toMatchObject({ imageDigest });
        }
        await home.close();
      });
      await fc.assert(property, { seed, numRuns: RUNS, endOnFailure: true });
    },
    120_000 * RUNS,
  );
});
