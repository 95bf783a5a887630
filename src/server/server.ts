/** A server's life: from taking the home to giving it back. */
import { randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { ReconlogError, refusal } from "../../events/errors.js";
import { Guard, inUrl, isLoopback } from "./guard.js";
import { isPage, sendPage } from "./pages.js";
import { failureOf, INSTANCE_HEADER, LIMITS } from "./protocol.js";
import { Readers } from "./readers.js";
import { readRecord, writeOpener, writeRecord } from "./record.js";
import { Reply } from "./reply.js";
import { Router } from "./router.js";
import { type Role, SharedHome } from "./shared-home.js";

export interface ServerOptions extends Role {
  readonly host: string;
  readonly port: number;
  readonly lockTimeoutMs: number;
  /** The paths of DFSVSMxx and DFSDFxxx members. */
  readonly proclib?: readonly string[];
  readonly onWarning?: (warning: string) => void;
}

/** Closing on a client that is still sending would reset the connection, and lose the answer. */
const LINGER_MS = 2000;
const WILDCARDS: Readonly<Record<string, string>> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

const stopping = () =>
  refusal(
    "SERVER_STOPPING",
    "the server is stopping; what it acknowledged stands. Send the rest again",
  );

async function listen({ host, port }: ServerOptions): Promise<Server> {
  // A feed may stay open for days, so only the headers have a time limit.
  const limits = { requestTimeout: 0, headersTimeout: 60_000, maxHeaderSize: LIMITS.headerBytes };
  const server = createServer({ ...limits, keepAlive: true, keepAliveInitialDelay: 30_000 });
  server.maxConnections = LIMITS.connections;
  await once(server.listen(port, host), "listening").catch((error) => {
    const cause = error.code === "EADDRINUSE" ? "another program has this port" : error.message;
    const remedy = "choose another --host or --port; --port 0 picks a free one";
    throw refusal("CANNOT_LISTEN", `${inUrl(host)}:${port}: ${cause}; ${remedy}`);
  });
  return server;
}

export class HomeServer {
  readonly url: string;
  /** The token is in the fragment, which a browser sends nowhere and the console removes. */
  readonly consoleLink: string;
  /** Other machines can reach it. */
  readonly exposed: boolean;
  private readonly instance = randomUUID();
  private readonly guard: Guard;
  private readonly readers: Readers;
  private readonly router: Router;
  private readonly answering = new Map<AbortController, Promise<void>>();
  private readonly removeRecord: () => void;

  private constructor(
    private readonly directory: string,
    host: string,
    private readonly shared: SharedHome,
    private readonly http: Server,
  ) {
    const { address, port } = http.address() as AddressInfo;
    const token = randomBytes(32).toString("hex");
    const url = `http://${inUrl(WILDCARDS[address] ?? address)}:${port}`;
    this.url = url;
    this.consoleLink = `${url}/#token=${token}`;
    this.exposed = !isLoopback(address);
    this.guard = new Guard(host, address, token);
    this.readers = new Readers(directory);
    this.router = new Router(shared, this.readers);
    http.on("request", (request, response) => this.accept(request, response));
    const record = { url, pid: process.pid, instance: this.instance };
    this.removeRecord = writeRecord(directory, record, token);
  }

  static async start(directory: string, options: ServerOptions): Promise<HomeServer> {
    const running = readRecord(directory);
    const shared = await SharedHome.take(directory, options.lockTimeoutMs, options).catch(
      (error) => {
        if (!running || error.code !== "HOME_LOCKED") throw error;
        throw refusal(
          error.code,
          `${directory} is served at ${running.url} already; use that server`,
        );
      },
    );
    let http: Server | undefined;
    try {
      const pools = options.proclib && (await shared.home.definePools(options.proclib));
      for (const warning of pools?.warnings ?? []) options.onWarning?.(warning);
      http = await listen(options);
      return new HomeServer(directory, options.host, shared, http);
    } catch (error) {
      http?.close();
      await shared.close();
      throw error;
    }
  }

  /** Gives the path of a private page that leads to the console. */
  writeOpener(): string {
    return writeOpener(this.directory, this.consoleLink);
  }

  async stop(): Promise<void> {
    const closed = new Promise((resolve) => this.http.close(resolve));
    for (const cancel of this.answering.keys()) cancel.abort(stopping());
    await Promise.all(this.answering.values());
    // While the lock is still held, so that the files cannot be a successor's.
    this.removeRecord();
    try {
      await this.readers.close();
      await this.shared.close();
    } finally {
      this.http.closeIdleConnections();
      const timer = setTimeout(() => this.http.closeAllConnections(), LINGER_MS);
      await closed;
      clearTimeout(timer);
    }
  }

  private accept(request: IncomingMessage, response: ServerResponse): void {
    const cancel = new AbortController();
    response.on("close", () => cancel.abort(refusal("CANCELLED", "the client went away")));
    response.on("finish", () => {
      request.removeAllListeners("readable").resume();
      if (request.complete) return;
      setTimeout(() => request.complete || request.destroy(), LINGER_MS).unref();
    });
    response.setHeader(INSTANCE_HEADER, this.instance);
    response.setHeader("cache-control", "no-store");
    response.setHeader("x-content-type-options", "nosniff");
    const reply = new Reply(response, cancel.signal);
    const answer = async () => {
      if (isPage(request.method, request.url)) {
        this.guard.requireOwnHost(request.headers);
        return sendPage(request.url, response);
      }
      this.guard.admit(request.method ?? "", request.headers);
      if (!this.http.listening) throw stopping();
      await this.router.answer({ request, reply, cancel });
    };
    const answered = answer().catch((error) => {
      if (!(error instanceof ReconlogError)) console.error(error);
      reply.fail(failureOf(error));
    });
    this.answering.set(
      cancel,
      answered.finally(() => this.answering.delete(cancel)),
    );
  }
}
