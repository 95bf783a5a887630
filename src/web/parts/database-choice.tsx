import { Code, Select } from "@mantine/core";
import type { ReactNode } from "react";
import { type Answer, useQuestion } from "../api/hooks.js";
import { addressOfView, useParameters, visit } from "../frame/address.js";
import { useMoment } from "../frame/moment.js";
import { Empty, Failed, Loading } from "./states.js";

export type Database = Answer<"databases">[number];

/** The databases that can hold data, and the one that the address names or else the first. */
export function useDatabase() {
  const [{ db }, { end }] = [useParameters(), useMoment()];
  const asked = useQuestion("databases", {}, { version: end });
  const all = asked.data ?? [];
  return { asked, all, database: all.find(({ name }) => name === db) ?? all[0] };
}

/** Choosing another database drops the view's other parameters, which were about the last one. */
export function DatabaseChoice() {
  const [{ all, database }, { view = "" }] = [useDatabase(), useParameters()];
  return (
    <Select
      aria-label="Database"
      classNames={{ input: "mono", option: "mono" }}
      w={140}
      searchable={all.length > 8}
      allowDeselect={false}
      data={all.map(({ name }) => name)}
      value={database?.name ?? null}
      onChange={(db) => db && visit(addressOfView(view, { db }))}
    />
  );
}

/** For a view that has nothing to show without a database. */
export function WithDatabase({ children }: { children: (database: Database) => ReactNode }) {
  const { asked, database } = useDatabase();
  if (database) return children(database);
  if (asked.error) return <Failed error={asked.error} retry={asked.refetch} />;
  if (!asked.data) return <Loading />;
  return (
    <Empty title="No database is defined yet">
      Add one with <Code>reconlog define FILE.dbd</Code>, and fill it with{" "}
      <Code>reconlog load</Code>.
    </Empty>
  );
}
