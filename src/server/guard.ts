/** Who may ask. */
import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { hostname, networkInterfaces } from "node:os";
import { refusal } from "../../events/errors.js";

export const isLoopback = (address: string): boolean => /^((::ffff:)?127\.|::1$)/.test(address);

export const inUrl = (host: string): string => (host.includes(":") ? `[${host}]` : host);

const digest = (text: string) => createHash("sha256").update(text).digest();

export class Guard {
  private readonly hosts: readonly string[];
  private readonly exposed: boolean;

  /** `host` is as the user gave it, and `address` is what it was bound as. */
  constructor(
    host: string,
    address: string,
    private readonly token: string,
  ) {
    this.exposed = !isLoopback(address);
    const interfaces = this.exposed ? Object.values(networkInterfaces()).flat() : [];
    const own = this.exposed
      ? [hostname(), ...interfaces.flatMap((each) => each?.address ?? [])]
      : [];
    this.hosts = ["localhost", "127.0.0.1", "::1", host, address, ...own].map((each) =>
      inUrl(each).toLowerCase(),
    );
  }

  /** Gives the name by which the request knows this server. */
  requireOwnHost(headers: IncomingHttpHeaders): string {
    const host = headers.host?.toLowerCase() ?? "";
    // Any port will do, so that a tunnel works. A page that rebinds its name still sends that name.
    if (!this.hosts.includes(host.replace(/:\d+$/, ""))) {
      const remedy = "use the URL that it printed, or give this name to --host";
      throw refusal("FOREIGN_HOST", `Host "${host}" is not this server; ${remedy}`);
    }
    return host;
  }

  admit(method: string, headers: IncomingHttpHeaders): void {
    const host = this.requireOwnHost(headers);
    const { origin = `http://${host}`, "sec-fetch-site": site = "none" } = headers;
    if (
      origin.toLowerCase() !== `http://${host}` ||
      !["none", "same-origin"].includes(String(site))
    ) {
      const cause = `the request comes from a page of ${headers.origin ?? "another site"}`;
      throw refusal("FOREIGN_ORIGIN", `${cause}; only this server's own pages may call it`);
    }
    if (method === "GET" && !this.exposed) return;
    const given = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1] ?? "";
    if (timingSafeEqual(digest(given), digest(this.token))) return;
    throw refusal(
      "TOKEN_REQUIRED",
      `${given ? "the token is not this server's" : "this request needs the server's token"}; ` +
        'it is in the home\'s server.token. Send it as "Authorization: Bearer TOKEN", or for a ' +
        "command set $RECONLOG_TOKEN",
    );
  }
}
