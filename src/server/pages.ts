/** The console's files. They hold nothing of the home, so they need no token. */
import { readFile } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { refusal } from "../../events/errors.js";

const PAGES = new Map([
  ["/", ["index.html", "text/html"]],
  ["/console.js", ["console.js", "text/javascript"]],
  ["/console.css", ["console.css", "text/css"]],
  ["/icon.svg", ["icon.svg", "image/svg+xml"]],
]);

/** The UI library writes style elements of its own; scripts come from this server alone. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; " +
  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const pageAt = (url = "") => PAGES.get(url.replace(/\?.*/s, ""));

export const isPage = (method?: string, url?: string): boolean =>
  method === "GET" && pageAt(url) !== undefined;

export async function sendPage(url: string | undefined, response: ServerResponse): Promise<void> {
  const [file, type] = pageAt(url) ?? [];
  const content = await readFile(new URL(`../web/${file}`, import.meta.url)).catch(() => {
    throw refusal("UNKNOWN_ROUTE", 'the console has not been built; run "npm run build"');
  });
  response.writeHead(200, {
    "content-type": `${type}; charset=utf-8`,
    "content-security-policy": POLICY,
    "referrer-policy": "same-origin",
  });
  response.end(content);
}
