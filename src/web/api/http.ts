import type { Failure } from "../../server/protocol.js";
import { askForToken, currentToken } from "./token.js";

/** A refusal or a fault, in the server's words. */
export class ServerError extends Error {
  readonly code: string;

  constructor(readonly failure: Pick<Failure, "code" | "reason"> & Partial<Failure>) {
    super(failure.reason);
    this.code = failure.code;
  }
}

/** A result as it arrives: bytes are hex. */
export type Wire<T> = T extends Uint8Array
  ? string
  : T extends string | number | boolean
    ? T
    : T extends object
      ? { [Key in keyof T]: Wire<T[Key]> }
      : T;

export type Query = Readonly<Record<string, unknown>>;

/** A list of names is a repeated parameter, and any other value but text is JSON. */
function searchOf(query: Query): string {
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    const isList = Array.isArray(value) && value.every((each) => typeof each === "string");
    for (const each of isList ? value : value === undefined ? [] : [value]) {
      search.append(name, typeof each === "string" ? each : JSON.stringify(each));
    }
  }
  return search.size > 0 ? `?${search}` : "";
}

/** Asks the user for the token when the server wants it, and then tries again. */
export async function send(url: string, init: RequestInit = {}): Promise<Response> {
  for (;;) {
    const token = currentToken();
    const headers = { ...init.headers, ...(token && { authorization: `Bearer ${token}` }) };
    const response = await fetch(url, { ...init, headers }).catch((error) => {
      if (init.signal?.aborted) throw error;
      const reason = 'the server does not answer; see that "reconlog serve" is still running';
      throw new ServerError({ code: "SERVER_GONE", reason });
    });
    if (response.ok) return response;
    if (response.status === 401 && (token !== currentToken() || (await askForToken()))) continue;
    throw new ServerError(await response.json());
  }
}

export async function get<T>(path: string, query: Query = {}, signal?: AbortSignal): Promise<T> {
  return (await send(path + searchOf(query), { signal })).json();
}

/** A change, at a path under /api/v1. */
export async function post<T>(path: string, body: Query = {}): Promise<Wire<T>> {
  return (await send(`/api/v1${path}`, { method: "POST", body: JSON.stringify(body) })).json();
}
