import { describe, expect, it } from "vitest";
import { FAULTS, isChange } from "./machine/faults.js";
import { reorganize } from "./operations.js";
import { callsOf, strike } from "./sweep.js";

/** Every call with every kind of fault and both endings takes minutes. */
const EXHAUSTIVE = Boolean(process.env.RECONLOG_EXHAUSTIVE);
const KINDS = Object.keys(FAULTS);
const CRASHES = KINDS.filter((kind) => !kind.includes("full"));

const underLoad = (site, options = {}) => ({
  site,
  work: (life) => {
    // One partition gets only a share of the updates, and some must be captured.
    const meanwhile = () => life.sleep(options.partition ? 20 : 4);
    return life.underLoad(() =>
      life.attempt("reorganize", () => reorganize(life, { meanwhile, ...options })),
    );
  },
});

describe.each([
  { ending: "restart", backOut: false },
  { ending: "backout", backOut: true },
])("a reorganization under load, then $ending", ({ backOut }) => {
  it.each([["HIDAM", {}], ...(EXHAUSTIVE ? [["PHIDAM", { partition: "SHOP01" }]] : [])])(
    "survives a crash at every step, on %s %j",
    async (site, options) => {
      const scenario = underLoad(site, options);
      const counts = (call) => call === "step";
      const steps = (await callsOf(scenario, counts)).map(({ subject }) => subject);
      // The reload of so small a database reports no step; the sweep of I/O reaches into it.
      expect(new Set(steps.map((step) => step.split(":")[0]))).toEqual(
        new Set(["Verification", "Copy", "Image copy", "Apply", "Takeover", "Completion"]),
      );
      expect(steps.filter((step) => step.startsWith("Takeover: "))).toHaveLength(12);

      for (const [skip, step] of steps.entries()) {
        for (const kind of EXHAUSTIVE ? CRASHES : [CRASHES[skip % CRASHES.length]]) {
          const { world, struck } = await strike(scenario, { kind, skip, counts }, { backOut });
          expect(struck.subject).toBe(step);
          const told = [...world.told.values()];
          if (step.startsWith("Takeover"))
            expect(told).toEqual([backOut ? "cleared" : "completed"]);
          if (step === "Completion") expect(told).toEqual(["completed"]);
          if (step === "Copy") expect(told).toEqual(["cleared"]);
          if (step === "Completion") expect(world.outcomes).toContain("audited captured updates");
        }
      }
    },
  );

  it("survives a fault at every I/O", { timeout: 1_800_000 }, async () => {
    const scenario = underLoad("HDAM");
    const counts = (call) => call !== "step" && (EXHAUSTIVE || isChange(call));
    const calls = await callsOf(scenario, counts);
    expect(calls.map(({ call }) => call)).toEqual(
      expect.arrayContaining(["append", "appended", "write", "sync", "rename", "syncDirectory"]),
    );
    const outcomes = new Set();
    for (const [skip, call] of calls.entries()) {
      for (const kind of EXHAUSTIVE ? KINDS : [KINDS[(skip + backOut) % KINDS.length]]) {
        const { world, struck } = await strike(scenario, { kind, skip, counts }, { backOut });
        expect(struck).toEqual({ kind, ...call });
        for (const outcome of world.outcomes) outcomes.add(outcome);
      }
    }
    expect([...outcomes]).toEqual(
      expect.arrayContaining(["in doubt: whole", "in doubt: absent", "reorganize: IO_ERROR"]),
    );
    if (EXHAUSTIVE) console.log(`${calls.length} calls, each with ${KINDS.length} kinds of fault`);
  });
});
