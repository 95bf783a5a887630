import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { describe, expect, it } from "vitest";
import { commandLine } from "../support/cli.js";
import { shopDbd, storeData } from "../support/dbds.js";
import { hex, jsonLines } from "../support/homes.js";

function shop(access = "PHIDAM") {
  const cli = commandLine();
  cli.json(["init"]);
  cli.json(["define", "-"], shopDbd(access));
  cli.json(["load", "SHOP", "-"], jsonLines([{ segment: "STORE", data: hex(storeData(1)) }]));
  return cli;
}

const commitStore = (number) =>
  jsonLines([
    { op: "insert", path: [], segment: "STORE", data: hex(storeData(number)) },
    { op: "commit" },
  ]);

describe("the command line", () => {
  it("tells the demo's story with measured figures", () => {
    const { run, json } = commandLine({ processes: true });
    const { code, stdout } = run(["demo"]);
    expect(code).toBe(0);
    const [, before, after] =
      /Before +After[\s\S]*?Blocks read per record +([\d.]+) +([\d.]+)/.exec(stdout);
    expect(Number(after)).toBeLessThan(Number(before) / 2);
    expect(stdout).toMatch(
      /5,000 updates captured, 5,000 applied[\s\S]*REORG[\s\S]*IMAGE[\s\S]*SHIPPED[\s\S]*OPEN/,
    );
    const [, audit, simulation] = stdout.split(/^\d\. (?:Audit|Rehearse) .*$/m);
    expect(audit).toContain("1 reorganization audited: 1 clean");
    // Job 5 is the reorganization, and job 8 the copy after it.
    expect(simulation).toMatch(
      /Image copy +\S+J0000005\s+Log +ORDERDB.APPLYLOG[\s\S]*Not used +\S+J0000008: it is lost/,
    );
    const { digest } = json(["check", "ORDERDB"]);
    expect(simulation).toContain(`no commit lost.\n  Content digest ${digest} and every`);
  });

  it("prints the documented JSON", () => {
    const { json, lines } = shop();
    const [number, string] = [expect.any(Number), expect.any(String)];
    expect(lines(["apply", "SHOP", "-"], commitStore(2))).toEqual([
      { position: number, time: expect.stringMatching(/\.\d{6}Z$/) },
    ]);
    expect(lines(["unload", "shop"])[0]).toEqual({
      segment: "STORE",
      level: 1,
      data: hex(storeData(1)),
      fields: { STORENO: "0001" },
    });
    expect(json(["workload", "SHOP", "--updates", "50"])).toMatchObject({
      position: number,
      updates: 50,
    });
    expect(json(["copy", "SHOP"])).toMatchObject({
      position: number,
      copies: [{ ddn: "SHOP01A", dsn: string }, { ddn: "SHOP01B" }],
    });
    expect(json(["reorg", "SHOP", "--workload", "30"])).toMatchObject({
      job: string,
      position: number,
      captured: 30,
      applied: 30,
      pauseMs: number,
      before: {},
      after: {},
    });
    expect(json(["reorg", "SHOP", "--restart"]).restarted).toEqual([]);
    expect(json(["check", "SHOP"])).toMatchObject({
      ok: true,
      digest: string,
      imageDigest: string,
      segments: { STORE: number },
    });
    expect(json(["recon", "SHOP"]).partitions).toMatchObject([
      { name: "SHOP01", id: 1, highKey: "ffff", reorgNumber: 2 },
    ]);
    expect(
      lines(["log", "--db", "SHOP", "--type", "ReorgNotified", "--from", "after:load-2"]),
    ).toMatchObject(
      ["SHOP01A", "SHOP01B"].map((ddn) => ({
        position: number,
        time: string,
        actor: "tester",
        job: /^reorg/,
        data: { ddn },
      })),
    );
    expect(json(["rebuild"]).position).toBe(json(["log", "--verify"]).position);
  });

  it("checks definitions without a home, and ends with 4 on a warning", () => {
    const { run, json, directory } = commandLine();
    expect(json(["define", "--check", "-"], shopDbd("HDAM")).definitions).toMatchObject([
      { kind: "dbd", name: "SHOP", access: "HDAM" },
    ]);
    const { code, stderr } = run(
      ["define", "--check", "-"],
      shopDbd("HDAM").replace("DFSHDC40", "OURRAND1"),
    );
    expect([code, stderr]).toEqual([4, expect.stringContaining("OURRAND1")]);
    expect(readdirSync(directory)).toEqual([]);
  });

  it("refuses with 8, a stable name and a remedy", () => {
    const { run } = shop();
    for (const [args, code, reason] of [
      [["check", "SHOPP"], "UNKNOWN_DATABASE", /did you mean SHOP\?/],
      [["check", "SHOP", "--at", "soon"], "UNKNOWN_MOMENT", /before:JOB/],
      [["load", "SHOP", "absent.dat"], "IO_ERROR", /absent.dat: no such file/],
      [["reorg", "SHOP", "--partition", "SHOP1"], "UNKNOWN_PARTITION", /SHOP01/],
      [["log", "--type", "ImageCopyTook"], "UNKNOWN_EVENT_TYPE", /ImageCopyTaken/],
      [["workload", "SHOP", "--updates", "many"], "USAGE", /whole number/],
      [["reorgg"], "USAGE", /Did you mean reorg/],
      [["check", "SHOP", "--home", "elsewhere"], "NO_HOME", /reconlog init/],
    ]) {
      const refused = run([...args, "--json"]);
      expect([refused.code, JSON.parse(refused.stdout)]).toEqual([
        8,
        { ok: false, code, reason: expect.stringMatching(reason) },
      ]);
    }
  });

  it("ends with 12 when a check finds damage", () => {
    const { run, home } = shop();
    for (const name of readdirSync(join(home, "datasets"))) {
      const path = join(home, "datasets", name);
      writeFileSync(path, readFileSync(path).fill(1, 100, 101));
    }
    expect(run(["check", "SHOP"])).toMatchObject({
      code: 12,
      stdout: expect.stringContaining("fails its checksum"),
    });
  });

  it("leaves an existing file alone when an unload to it is refused", () => {
    const { run, directory } = shop();
    writeFileSync(join(directory, "out.jsonl"), "kept");
    expect(run(["unload", "SHOP", "--at", "@9999", "--out", "out.jsonl"]).code).toBe(8);
    expect([readdirSync(directory), readFileSync(join(directory, "out.jsonl"), "utf8")]).toEqual([
      ["home", "out.jsonl"],
      "kept",
    ]);
  });

  it("loses no acknowledged commit to kill -9, and the lock dies with its holder", async () => {
    const { start, run, json } = shop("HDAM");
    const follower = start(["log", "--follow", "--type", "SegmentInserted", "--json"]);
    const followed = createInterface(follower.stdout)[Symbol.asyncIterator]();
    const writer = start(["apply", "SHOP", "-", "--json"]);
    const acknowledged = createInterface(writer.stdout)[Symbol.asyncIterator]();
    for (const number of [2, 3]) {
      writer.stdin.write(commitStore(number));
      const { position } = JSON.parse((await acknowledged.next()).value);
      expect(JSON.parse((await followed.next()).value).position).toBe(position);
    }
    expect(run(["copy", "SHOP"])).toMatchObject({
      code: 8,
      stderr: expect.stringContaining(`process ${writer.pid}`),
    });
    writer.kill("SIGKILL");
    follower.kill("SIGINT");
    const [[followerCode]] = await Promise.all([once(follower, "exit"), once(writer, "exit")]);
    expect(followerCode).toBe(0);
    json(["copy", "SHOP"]);
    expect(json(["check", "SHOP"])).toMatchObject({ ok: true, segments: { STORE: 3 } });
  });
});
