import { once } from "node:events";
import { expect, it, onTestFinished } from "vitest";
import { commandLine } from "../support/cli.js";
import { stockedShop } from "./support.js";

it("takes policies, options and operator commands from the command line", async () => {
  const { home, directory } = await stockedShop("PHIDAM");
  await home.close();
  const cli = commandLine();
  const run = (line, input) => cli.run([...line.split(" "), "--home", directory], input);

  const policy = run("reorg --print-policy")
    .stdout.replaceAll("minBlocks: 16", "minBlocks: 0")
    .replaceAll("fragmentsPerBlock: 2", "fragmentsPerBlock: 0");
  const delayed = run(
    "reorg shop --if-needed --policy - --partition shop02 --takeover delay --json",
    policy,
  );
  expect([delayed.code, JSON.parse(delayed.stdout)]).toMatchObject([
    4,
    {
      outcome: "delayed",
      partitions: ["SHOP02"],
      before: { records: 16 },
      diagnosis: { before: { needed: true } },
    },
  ]);
  expect(run("command /DIS DB ALL STOPPED").stdout).toMatch(/\nSHOP02 +PART +UP +STOPPED.*\n$/);
  expect(run("reorg shop --restart")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("has taken over"),
  });
  expect(run("reorg shop --dry-run --copy-name IC.&DDNAME").stdout).toContain("IC.SHOP03B");
  for (const line of [
    "reorg shop --policy-name x",
    "reorg shop --restart --keep-old",
    "jobs shop throttle",
  ]) {
    expect(run(line)).toMatchObject({ code: 8, stderr: expect.stringContaining("[USAGE]") });
  }
});

it("says on a pipe that takeover waits for its window", async () => {
  const { home, directory } = await stockedShop("HDAM");
  await home.close();
  const inTwoHours = new Date(Date.now() + 7_200_000).toTimeString().slice(0, 5);
  const window = `${inTwoHours}-${inTwoHours}`;
  const child = commandLine().start(["reorg", "SHOP", "--window", window, "--home", directory]);
  onTestFinished(() => void child.kill("SIGKILL"));
  expect(String(await once(child.stderr, "data"))).toBe(
    `reconlog: takeover waits for its window, which opens at ${inTwoHours}; Ctrl-C cancels the job\n`,
  );
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([8, null]);
});
