/** What is to be simulated, as the address states it. */
import { type Parameters, setParameters, useParameters } from "../../frame/address.js";

export type Aim = "now" | "cursor" | "typed";

export function useRequest() {
  const { lose, aim, target, pitr, at, ran } = useParameters();
  const chosen: Aim = aim === "cursor" || aim === "typed" ? aim : "now";
  const to = { now: undefined, cursor: at, typed: target?.trim() || undefined }[chosen];
  const lost = lose?.split(",").map((dsn) => dsn.replaceAll("%2C", ",")) ?? [];
  const change = (changes: Parameters) =>
    setParameters({ ...changes, ran: undefined }, { replace: true });
  return {
    aim: chosen,
    typed: target ?? "",
    to,
    pitr: !!pitr && to !== undefined,
    lost,
    /** A run is for one target, so that moving the cursor does not start another. */
    hasRun: ran === (to ?? "now"),
    run: () => setParameters({ ran: to ?? "now" }),
    change,
    setLost(dsns: readonly string[], areLost: boolean) {
      const kept = lost.filter((dsn) => !dsns.includes(dsn));
      const all = areLost ? [...kept, ...dsns] : kept;
      change({ lose: all.map((dsn) => dsn.replaceAll(",", "%2C")).join(",") });
    },
  };
}

export type Request = ReturnType<typeof useRequest>;

const quoted = (word: string) =>
  /^[\w@:.+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export function commandLine(db: string, { to, pitr, lost }: Request): string {
  const target = [...(to ? ["--to", to] : []), ...(pitr ? ["--pitr"] : [])];
  const losses = lost.flatMap((dsn) => ["--lose", dsn]);
  return ["reconlog", "simulate", db, ...target, ...losses].map(quoted).join(" ");
}
