import { expect, it, onTestFinished, vi } from "vitest";
import { tellStory } from "../../src/cli/demo/story.js";
import { Output } from "../../src/cli/output.js";
import { commandLine } from "../support/cli.js";
import { startEsdbDouble } from "../support/esdb-double.js";
import { scratchDirectory } from "../support/homes.js";
import { describeWithPostgres } from "../support/postgres.js";
import { finished } from "./support.js";

const wholeStory = (meanwhile) => ({
  reorganization: { outcome: "reorganized", captured: meanwhile, applied: meanwhile },
  audit: { reorganizations: [{ verdict: "clean" }] },
  simulation: { verified: true },
});

// test/cli/commands.test.ts tells it on SQLite.
describeWithPostgres("the demo on PostgreSQL", (cluster) => {
  it("tells the whole story", async () => {
    const args = ["demo", "--log", cluster.newUrl(), "--json"];
    const { code, stdout, stderr } = await finished(commandLine(), args);
    expect([code, stderr]).toEqual([0, ""]);
    expect(JSON.parse(stdout)).toMatchObject(wholeStory(5000));
  });
});

it("tells the demo's whole story on the EventStoreDB double", async () => {
  const double = await startEsdbDouble();
  onTestFinished(() => double.stop());
  const output = new Output(true);
  const [result, note] = ["result", "note"].map((name) => vi.spyOn(output, name).mockReturnValue());
  // Each event is a gRPC message every time that it is read.
  const updates = { wear: 400, meanwhile: 300, afterCopy: 100 };
  await tellStory(scratchDirectory(), output, { log: double.url, updates });
  expect([output.exitCode, note.mock.calls]).toEqual([0, []]);
  expect(result.mock.calls).toMatchObject([[wholeStory(300), expect.any(Function)]]);
});
