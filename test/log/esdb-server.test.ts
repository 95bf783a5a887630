import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { EventStoreDBClient } from "@eventstore/db-client";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { headOf, ORIGIN, verifyLog } from "../../src/log/chain.js";
import { Connection } from "../../src/log/esdb/connection.js";
import { parseEsdbUrl } from "../../src/log/esdb/esdb-url.js";
import { Stream } from "../../src/log/esdb/stream.js";
import { appendsOf } from "../../src/log/esdb/to-records.js";
import { commitsOf, eventLogContract } from "./contract.js";
import { allOf, hashesOf, opened } from "./esdb-support.js";

const { RECONLOG_TEST_ESDB_URL: given, RECONLOG_TEST_ESDB_IMAGE: image, DOCKER_HOST } = process.env;
const SOCKETS = [
  "/var/run/docker.sock",
  `${homedir()}/.docker/run/docker.sock`,
  `${process.env.XDG_RUNTIME_DIR}/docker.sock`,
];
const available = given || image || DOCKER_HOST || SOCKETS.some(existsSync);
if (!available) process.stderr.write("Skipped: the tests on a real EventStoreDB need Docker.\n");

describe.skipIf(!available)("a real server (needs Docker or RECONLOG_TEST_ESDB_URL)", () => {
  let server = given;
  let container = null;

  beforeAll(async () => {
    if (server) return;
    const { GenericContainer, Wait } = await import("testcontainers");
    container = await new GenericContainer(image ?? "eventstore/eventstore:24.10")
      // An argument, since the prefix of the variables differs between the two products.
      .withCommand(["--insecure"])
      .withExposedPorts(2113)
      .withWaitStrategy(Wait.forHttp("/health/live", 2113).forStatusCode(204))
      .withStartupTimeout(120_000)
      .start();
    server = `esdb://${container.getHost()}:${container.getMappedPort(2113)}?tls=false`;
  }, 600_000);
  afterAll(() => container?.stop());

  function newStream() {
    const name = `reconlog-test-${randomUUID()}`;
    return { name, url: `${server}${server.includes("?") ? "&" : "?"}stream=${name}` };
  }

  async function created() {
    const { name, url } = newStream();
    const log = await opened(url, { create: true });
    const connection = new Connection(parseEsdbUrl(url));
    onTestFinished(() => connection.close());
    return { name, url, log, stream: new Stream(connection) };
  }

  eventLogContract("EventStoreDB", async () => {
    const { url } = await created();
    return () => opened(url);
  });

  it("reports a missing stream", async () => {
    await expect(opened(newStream().url)).rejects.toThrow("there is no stream");
  });

  it("takes a repeated append once, and refuses another in its place", async () => {
    const { name, log, stream } = await created();
    const append = (sizes) =>
      stream.append(0, [...appendsOf(name, commitsOf(sizes), { after: 0, first: 1 })][0]);
    expect([await append([2]), await append([2]), await append([3])]).toEqual([true, true, false]);
    expect((await verifyLog(log)).position).toBe(2);
  });

  it("passes over an unfinished unit, and takes an event above the size limit", async () => {
    const { name, log, stream } = await created();
    const large = commitsOf([1], ORIGIN, { bytes: 1_500_000 });
    const [start] = appendsOf(name, large, { after: 0, first: 1 });
    expect(await stream.append(0, start)).toBe(true);
    expect(await log.head()).toEqual(ORIGIN);
    await log.append(0, large);
    expect(hashesOf(await allOf(log))).toEqual(hashesOf(large));
    expect((await verifyLog(log)).time).toBe(headOf(large[0]).time);
  });

  it("gives another client typed JSON", async () => {
    const { name, log } = await created();
    await log.append(0, commitsOf([1]));
    const client = EventStoreDBClient.connectionString(server);
    onTestFinished(() => client.dispose());
    const events = [];
    for await (const { event } of client.readStream(name)) events.push(event);
    expect(events).toMatchObject([
      { type: "LogCreated" },
      { type: "SegmentReplaced", isJson: true, data: { db: "SHOP" }, metadata: { position: 1 } },
    ]);
  });
});
