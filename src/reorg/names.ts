/** Names a reorganization's copies and its Apply log. */
import { refusal } from "../../events/errors.js";
import type { PlannedCopy, ReorganizationPlan } from "../../events/reorganization-events.js";
import type { Micros } from "../../events/values.js";
import { allDataSets } from "../../projections/recon/queries.js";
import type { Recon } from "../../projections/recon/records.js";
import { copyName, jobQualifier, stagedName } from "../copy/copy-files.js";
import type { Unit } from "../dbrc/units.js";
import { DATA_SET_NAME } from "../formats/control/parameters.js";
import { suggestion } from "../formats/text/nearest.js";
import type { Names } from "./options.js";

interface Occasion {
  readonly recon: Recon;
  /** Jobs whose names RECON has yet to hear of. */
  readonly planned: readonly ReorganizationPlan[];
  readonly db: string;
  readonly job: string;
  readonly now: Micros;
}

const pad = (value: number, width = 2) => String(value).padStart(width, "0");

/** Dates and times are local, as an operator would read them. */
function timeSymbols(now: Micros): Record<string, string> {
  const at = new Date(now / 1000);
  const [year, month, day] = [at.getFullYear(), at.getMonth(), at.getDate()];
  const ddd = pad((Date.UTC(year, month, day) - Date.UTC(year, 0, 0)) / 86_400_000, 3);
  const [yy, mm, dd] = [pad(year % 100), pad(month + 1), pad(day)];
  const hhmm = pad(at.getHours()) + pad(at.getMinutes());
  return {
    DATE1: `D${year}${ddd}`,
    DATE2: `D${ddd}${year}`,
    DATE3: `D${dd}${mm}${yy}`,
    DATE4: `D${mm}${dd}${yy}`,
    DATE5: `D${yy}${mm}${dd}`,
    DATE6: `D${yy}${ddd}`,
    TIME1: `T${hhmm}${pad(at.getSeconds())}`,
    TIME2: `T${hhmm}`,
  };
}

const namesInUse = (recon: Recon): string[] => [
  ...allDataSets(recon).flatMap(({ dsn, imageCopies }) => [
    dsn,
    ...imageCopies.flatMap((copy) => [copy.dsn, copy.duplicate?.dsn ?? []].flat()),
  ]),
  ...Object.values(recon.accumulationGroups).flatMap(({ runs }) => runs.map(({ dsn }) => dsn)),
  ...recon.logs.flatMap(({ dataSets }) => dataSets.map(({ dsn }) => dsn)),
];

const badName = (template: string, cause: string) =>
  refusal("BAD_NAME_TEMPLATE", `the name ${template} ${cause}`);

function expand(template: string, symbols: Record<string, string>, taken: Set<string>): string {
  const qualifiers = template.toUpperCase().split(".");
  const isGeneration = qualifiers.at(-1) === "&GDG";
  let name = qualifiers
    .slice(0, isGeneration ? -1 : undefined)
    .map((qualifier) => {
      const value = qualifier.startsWith("&") ? symbols[qualifier.slice(1)] : qualifier;
      if (value !== undefined) return value;
      const known = Object.keys(symbols).map((symbol) => `&${symbol}`);
      const remedy = qualifier === "&GDG" ? "it must come last" : suggestion(qualifier, known);
      throw badName(template, `cannot use ${qualifier} there; ${remedy}`);
    })
    .join(".");
  if (isGeneration) {
    const earlier = [...taken].filter((dsn) => dsn.slice(0, -9) === name && /G\d{4}V00$/.test(dsn));
    const last = Math.max(0, ...earlier.map((dsn) => Number(dsn.slice(-7, -3))));
    name += `.G${pad((last % 9999) + 1, 4)}V00`;
  }
  if (!DATA_SET_NAME.test(name) || name.length > 44) {
    throw badName(template, `gives ${name}, which is no data set name of up to 44 characters`);
  }
  if (taken.has(name)) {
    throw badName(template, `gives ${name}, which is taken; add &DDNAME, a time or &GDG to it`);
  }
  taken.add(name);
  return name;
}

export function nameOutputs(units: readonly Unit[], names: Names, occasion: Occasion) {
  const { recon, planned, db, job, now } = occasion;
  const { byDdName = {}, jobName = jobQualifier(job) } = names;
  const dataSets = units.flatMap(({ name: store, dataSets }) =>
    dataSets.map((dataSet) => ({ store, ...dataSet })),
  );
  const symbols = { ...timeSymbols(now), DBD: db, JOBNAME: jobName };
  const own = new Set(dataSets.map(({ record }) => record));
  const reserved = allDataSets(recon).flatMap((each) => (own.has(each) ? [] : each.available));
  const promised = planned.flatMap(({ copies, applyLog }) => [
    applyLog,
    ...copies.flatMap(({ dsn, duplicate }) => [dsn, duplicate ?? []].flat()),
  ]);
  const taken = new Set([...namesInUse(recon), ...reserved, ...promised]);
  const copies = dataSets.map(({ store, letter, record }): PlannedCopy => {
    const { ddn } = record;
    const [first, second] = byDdName[ddn] ?? [names.copy, names.duplicate];
    const named = (template: string) => expand(template, { ...symbols, DDNAME: ddn }, taken);
    // Under REUSE, RECON names the copies.
    const dsn =
      first && !record.retention.reuse ? named(first) : copyName(record, jobQualifier(job), now);
    const stagedAs = stagedName(record, job);
    return { store, letter, db: record.db, ddn, dsn, duplicate: second && named(second), stagedAs };
  });
  const applyLog = names.log
    ? expand(names.log, symbols, taken)
    : `${db}.APPLYLOG.${jobQualifier(job)}`;
  return { copies, applyLog };
}
