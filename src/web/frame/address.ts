/** The address bar holds all that is worth linking to. */
import { useMemo } from "react";
import { store } from "../api/store.js";

export type Parameters = Readonly<Record<string, string | undefined>>;

/** What a view takes over from the one before. */
const SHARED = ["at", "db"];
/** Browsers refuse a page that rewrites its address many times a second, as a drag would. */
const SETTLE_MS = 150;

const search = store<string | undefined>(undefined);
const current = () => search.get() ?? location.search;
let rewriting: ReturnType<typeof setTimeout> | undefined;

addEventListener("popstate", () => {
  clearTimeout(rewriting);
  search.set(location.search);
});

const parse = (text: string): Parameters => Object.fromEntries(new URLSearchParams(text));

function addressOf(parameters: Parameters): string {
  const given = Object.entries(parameters).filter((entry): entry is [string, string] => !!entry[1]);
  const text = String(new URLSearchParams(given)).replaceAll("%40", "@").replaceAll("%3A", ":");
  return `?${text}`;
}

export function useParameters(): Parameters {
  const text = search.use() ?? location.search;
  return useMemo(() => parse(text), [text]);
}

/** Adds an entry to the browser's history. */
export function visit(address: string): void {
  clearTimeout(rewriting);
  history.replaceState(null, "", current() || "?");
  history.pushState(null, "", address);
  search.set(address);
}

/** Changes some parameters of the view, and removes those that are undefined. */
export function setParameters(changes: Parameters, { replace = false } = {}): void {
  const address = addressOf({ ...parse(current()), ...changes });
  if (address === current()) return;
  if (!replace) {
    visit(address);
    return;
  }
  search.set(address);
  clearTimeout(rewriting);
  rewriting = setTimeout(() => history.replaceState(null, "", address), SETTLE_MS);
}

/** Another view, at the same moment and on the same database unless `parameters` say otherwise. */
export function addressOfView(view: string, parameters: Parameters = {}): string {
  const now = parse(current());
  const shared = Object.fromEntries(SHARED.map((name) => [name, now[name]]));
  return addressOf({ view, ...shared, ...parameters });
}
