import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { ReconlogError } from "../../events/errors.js";
import { seededRandom } from "../../src/ports/random.js";
import { insertStore, storeKey } from "../support/dbds.js";
import { collect, contentOf } from "../support/homes.js";
import { HARMS } from "./harms.js";
import { filesIn, sampleHome, using } from "./sample.js";

const SEEDS = Number(process.env.RECONLOG_SEEDS ?? HARMS.length);
const FIRST = Number(process.env.RECONLOG_FIRST_SEED ?? 0);

const sample = sampleHome();

const READS = {
  unload: async (home) => String(Buffer.concat(await collect(home.unload("SHOP")))),
  "unload at a position": (home) => contentOf(home, "SHOP", `@${sample.middle.position}`),
  "unload at a time": (home) => contentOf(home, "SHOP", sample.middle.time),
  record: (home) => home.record("SHOP", storeKey(3)),
  recon: (home) => home.recon(),
  diff: (home) => collect(home.diff("SHOP", { from: "after:workload-3" })),
  history: (home) => collect(home.history("SHOP", storeKey(2))),
  log: (home) => collect(home.events()),
  verify: (home) => home.verifyLog(),
};

/** These say what is wrong in their answer. */
const VERDICTS = {
  check: (home) => home.check("SHOP"),
  simulate: (home) => home.simulate("SHOP").then(({ ok, digest }) => ({ ok, digest })),
};

const CHANGES = {
  copy: (home) => home.copy("SHOP"),
  reorg: (home) => home.reorganize("SHOP"),
  recover: (home) => home.recover("SHOP"),
  async update(home) {
    await home.update("SHOP", [insertStore(5)]);
    await home.update("SHOP", [{ op: "delete", path: [{ segment: "STORE", key: storeKey(5) }] }]);
  },
};

const sound = {};
beforeAll(async () => {
  for (const [name, read] of Object.entries({ ...READS, ...VERDICTS })) {
    sound[name] = await using(sample.directory, read);
  }
});

/** The answer or the failure. Any but a clear failure fails the test. */
const attempt = (directory, work) =>
  using(directory, work).then(
    (answer) => ({ answer }),
    (failure) => {
      if (failure instanceof ReconlogError) return { failure };
      throw failure;
    },
  );

const FAILURES = {
  log: /^12 LOG_DAMAGED/,
  settings: /^(12 SETTINGS_DAMAGED|8 NO_HOME|8 NEWER_FORMAT)/,
  layer: /^12 DATA_SET_DAMAGED/,
};

const copiesIn = (directory) =>
  Object.fromEntries(
    filesIn(directory, "copies").map((path) => [basename(path), readFileSync(path, "base64")]),
  );

async function expectMended(directory) {
  await using(directory, async (home) => {
    await home.rebuild();
    expect(copiesIn(directory)).toMatchObject(copiesIn(sample.directory));
    expect(await home.check("SHOP")).toMatchObject({ ok: true, digest: sound.check.digest });
  });
}

const trials = Array.from({ length: SEEDS }, (_, at) => ({
  seed: FIRST + at,
  ...HARMS[(FIRST + at) % HARMS.length],
}));

it.each(trials)("$name, seed $seed: never a wrong answer", async ({ seed, kind, strike }) => {
  const [directory, random] = [sample.copy(), seededRandom(seed)];
  const harm = strike(directory, random);
  const irreplaceable = kind === "log" || kind === "settings";
  const expectClear = ({ exitCode, code, message }, name) =>
    expect(`${exitCode} ${code} ${message}`, `${name}; ${harm}`).toMatch(FAILURES[kind] ?? /^$/);

  for (const [name, read] of Object.entries(READS)) {
    const { answer, failure } = await attempt(directory, read);
    if (failure && irreplaceable) expectClear(failure, name);
    else expect(failure ?? answer, `${name}; ${harm}`).toEqual(sound[name]);
  }
  for (const [name, judge] of Object.entries(VERDICTS)) {
    const { answer, failure } = await attempt(directory, judge);
    const mayObject = name === "check" ? kind === "layer" : kind === "image copy";
    if (failure) expectClear(failure, name);
    else if (answer.ok || !mayObject) expect(answer, `${name}; ${harm}`).toEqual(sound[name]);
  }
  if (kind === "image copy" || kind === "accumulation") {
    const { findings } = await using(directory, (home) => home.health());
    expect(JSON.stringify(findings), harm).toContain(basename(harm).split(":")[0]);
  }

  const [name, change] = Object.entries(CHANGES)[random(4)];
  const { failure } = await attempt(directory, change);
  const lacksInput = kind === "image copy" && name === "recover";
  if (failure && !lacksInput) expectClear(failure, name);
  const after = await attempt(directory, (home) => contentOf(home, "SHOP"));
  if (after.failure && irreplaceable) expectClear(after.failure, `after ${name}`);
  else expect(after.failure ?? after.answer, `after ${name}; ${harm}`).toEqual(sample.content);
  if (!irreplaceable) await expectMended(directory);
});
