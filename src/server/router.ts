import type { IncomingMessage } from "node:http";
import { refusal } from "../../events/errors.js";
import { CONTROL, Controls } from "./controls.js";
import { RUNS } from "./detached.js";
import { encodeItem, type Medium } from "./encoding.js";
import { openApiDocument } from "./openapi.js";
import {
  type Arguments,
  type Hooks,
  invoke,
  type Operation,
  onlyReads,
  UPLOADED,
} from "./operations/operation.js";
import { OPERATIONS } from "./operations/table.js";
import { LIMITS, MEDIA, PREFIX } from "./protocol.js";
import { questionAt } from "./questions/table.js";
import type { Readers } from "./readers.js";
import type { Reply } from "./reply.js";
import { actorOf, badRequest, bodyOf, checked, decoded, jsonOf, queryOf } from "./request.js";
import type { SharedHome } from "./shared-home.js";
import { uploaded } from "./upload.js";

export interface Exchange {
  readonly request: IncomingMessage;
  readonly reply: Reply;
  readonly cancel: AbortController;
}

const ROUTES = [...OPERATIONS, { ...CONTROL, method: "POST" }].map((target) => ({
  target,
  pattern: new RegExp(`^${PREFIX}${target.path.replace(/\{(\w+)\}/g, "(?<$1>[^/]*)")}$`),
}));

function route(method: string | undefined, path: string) {
  const matching = ROUTES.filter(({ pattern }) => pattern.test(path));
  const found = matching.find(({ target }) => target.method === method);
  if (found) {
    const groups = Object.entries(found.pattern.exec(path)?.groups ?? {});
    const inPath = Object.fromEntries(groups.map(([name, text]) => [name, decoded(text, path)]));
    return { target: found.target, inPath };
  }
  const allowed = matching.map(({ target }) => target.method).join(" or ");
  throw allowed
    ? refusal("METHOD_NOT_ALLOWED", `${path} does not take ${method}; use ${allowed}`)
    : refusal("UNKNOWN_ROUTE", `there is nothing at ${path}; /openapi.json lists the routes`);
}

function mediumFor({ method, name, yields }: Operation, accept = ""): Medium {
  if (method === "POST" && accept.includes(MEDIA.messages)) return MEDIA.messages;
  if (name === "events" && accept.includes(MEDIA.events)) return MEDIA.events;
  return yields === "bytes" ? MEDIA.bytes : yields ? MEDIA.lines : MEDIA.json;
}

/** Takes each admitted request to the writer or to a reader. */
export class Router {
  private readonly controls = new Controls();

  constructor(
    private readonly shared: SharedHome,
    private readonly readers: Readers,
  ) {}

  async answer(exchange: Exchange): Promise<void> {
    const { request, reply } = exchange;
    const [, path = "", search] = /^([^?]*)\??(.*)$/s.exec(request.url ?? "") ?? [];
    if (request.method === "GET" && path === "/openapi.json") return reply.end(openApiDocument());
    if (request.method === "GET" && path === "/status")
      return reply.end(await this.shared.status());
    if (request.method === "GET" && path === RUNS.path)
      return reply.end(this.shared.detached.list());
    if (request.method === "POST" && path === RUNS.path)
      return reply.end(await this.detach(exchange));
    const question = request.method === "GET" && questionAt(path);
    if (question) {
      const given = checked(question.schema, queryOf(new URLSearchParams(search), question.schema));
      await this.readers.read(path, given, reply, question.thread);
      return reply.close();
    }
    const { target, inPath } = route(request.method, path);
    const inQuery = target.method === "GET" || "upload" in target;
    if (search && !inQuery) throw badRequest("the query", "this route takes a JSON body instead");
    const rest = inQuery
      ? queryOf(new URLSearchParams(search), target.schema)
      : await jsonOf(request, reply.signal);
    const twice = Object.keys(inPath).find((name) => name in rest);
    if (twice) throw badRequest(`"${twice}"`, "the path gives it already");
    if ("name" in target) return this.perform(target, { ...rest, ...inPath }, exchange);
    const { request: id, action } = checked(CONTROL.schema, { ...rest, ...inPath });
    this.controls.tell(id, action);
    reply.end({ ok: true });
  }

  private async perform(operation: Operation, unchecked: Arguments, exchange: Exchange) {
    const { request, reply } = exchange;
    const given = { ...checked(operation.schema, unchecked) };
    reply.medium = mediumFor(operation, request.headers.accept);
    if (operation.live) return reply.end(await invoke(this.shared.home, operation, given, {}));
    if (!onlyReads(operation, given))
      return reply.end(await this.change(operation, given, exchange));
    const lastSeen = request.headers["last-event-id"];
    if (lastSeen && reply.medium === MEDIA.events) given.from = `@${lastSeen}`;
    if (given.follow) reply.open();
    await this.readers.read(operation.name, given, reply);
    reply.close();
  }

  private async detach({ request, reply }: Exchange) {
    const order = checked(RUNS.schema, await jsonOf(request, reply.signal));
    const operation = OPERATIONS.find(({ name }) => name === order.operation) as Operation;
    const given = checked(operation.schema, order.given);
    if (given.meanwhile) throw badRequest('"meanwhile"', "it needs a client that stays");
    const [{ shared }, { awaitsReply }, actor] = [this, order, actorOf(request)];
    return shared.detached.start(operation.name, String(given.db).toUpperCase(), (signal) =>
      shared.change({ actor, signal }, async () =>
        invoke(shared.home, operation, given, { signal, awaitsReply }),
      ),
    );
  }

  private change(operation: Operation, given: Arguments, { request, reply, cancel }: Exchange) {
    const { signal } = cancel;
    if (given.meanwhile && reply.medium !== MEDIA.messages) {
      throw badRequest('"meanwhile"', `it needs "Accept: ${MEDIA.messages}"`);
    }
    const turn = { actor: actorOf(request), signal, alone: operation.alone };
    const all = operation.upload
      ? { ...given, [UPLOADED]: uploaded(bodyOf(request, LIMITS.uploadBytes, signal), given) }
      : given;
    const run = ({ onProgress, meanwhile }: Hooks) =>
      this.shared.change(turn, async () => {
        const hooks = { onProgress, signal, meanwhile: given.meanwhile ? meanwhile : undefined };
        const answer = invoke(this.shared.home, operation, all, hooks);
        if (!operation.yields) return answer;
        for await (const item of answer as AsyncIterable<unknown>) {
          await reply.write(encodeItem(reply.medium, item));
        }
        return undefined;
      });
    return reply.medium === MEDIA.messages ? this.controls.during(reply, cancel, run) : run({});
  }
}
