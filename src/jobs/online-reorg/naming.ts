/** Turns the IC keywords, ICEIN and IEFRDER into the names of a reorganization's copies and log. */
import { refusal } from "../../../events/errors.js";
import type { Home } from "../../api/home.js";
import { DATA_SET_NAME } from "../../formats/control/parameters.js";
import { type Card, placeOn } from "../../formats/text/cards.js";
import { suggestion } from "../../formats/text/nearest.js";
import { refusalAt } from "../../formats/text/place.js";
import type { Names, ReorganizeOptions } from "../../reorg/options.js";
import { dataSetsIn } from "../catalog.js";
import type { StepContext } from "../step-context.js";
import type { Stated } from "./keywords.js";
import type { Order } from "./statement.js";

const MIDDLES = ["&DBD.&DDNAME", "&DBD", "&DDNAME", ""];
const TRAILERS = ["&GDG", "&DATE5.&TIME1", "&DATE4.&TIME1", "&DATE3.&TIME1", ""];

/** Options of the image copy product that only allocate its data sets. */
const ICEIN_INERT = `ICDALLOC UNIT SPACE VOLCNT VOLSER DATACLAS MGMTCLAS STORCLAS RETPD EXPDT ICCAT
  DBRC COMP COMPRTN ICBUF DBBUF VIC VICDSN`.split(/\s+/);

/** The names as the job states them, before they are fitted to the database's data sets. */
export interface Naming extends Names {
  /** The first and second templates to use where several data sets would share a default name. */
  readonly distinct?: readonly (string | undefined)[];
}

function templateIn(step: StepContext, dd: string): string | undefined {
  const [name] = step.names(dd);
  return name && (name.member ? `${name.dsn}.&GDG` : name.dsn);
}

function prefixIn(cards: readonly Card[], step: StepContext): string | undefined {
  let prefix: string | undefined;
  for (const card of cards.filter(({ text }) => !text.startsWith("*"))) {
    const options = card.text
      .slice(0, 72)
      .toUpperCase()
      .replace(/^ *GLOBAL\b/, "");
    for (const [, option = "", value = ""] of options.matchAll(
      /([A-Z]\w*)(?:=(\([^)]*\)|[^\s,]*))?/g,
    )) {
      if (ICEIN_INERT.includes(option)) step.run.inert.add(`${option}=`);
      else if (option === "ICHLQ" && DATA_SET_NAME.test(value)) prefix = value;
      else {
        const remedy =
          option === "ICHLQ"
            ? "give it the start of a data set name"
            : suggestion(option, ["GLOBAL", "ICHLQ", ...ICEIN_INERT]);
        throw refusalAt(
          placeOn(card, 1),
          "UNKNOWN_KEYWORD",
          `ICEIN cannot have this ${option}; ${remedy}`,
        );
      }
    }
  }
  return prefix;
}

function composed({ ICHLQ, ICID = 1, ICMID = 2, ICTRLR = 2 }: Partial<Stated>, copy: number) {
  const parts = [ICHLQ, ICID === 1 && `IC${copy}`, MIDDLES[ICMID - 1], TRAILERS[ICTRLR - 1]];
  return ICHLQ && parts.filter(Boolean).join(".");
}

export async function readNaming({ command, stated }: Order, step: StepContext): Promise<Naming> {
  const byDdName: Record<string, string[]> = {};
  const seen = new Set<string>();
  for (const [ddn = "", ...copyDds] of stated.ICDDN ?? []) {
    for (const dd of [ddn, ...copyDds]) {
      if (seen.has(dd))
        throw step.refuse("COPY_DD_REPEATED", `ICDDN has ${dd} twice; remove one`, "HRFSYSIN");
      seen.add(dd);
    }
    byDdName[ddn] = copyDds.flatMap((dd) => {
      const template = templateIn(step, dd);
      if (!template)
        step.lacks(
          "COPY_DD_MISSING",
          `ICDDN names ${dd}, and no DD of that name has a DSN; add one`,
        );
      return template ?? [];
    });
  }
  const optionsDd =
    stated.ICEIN ?? (command === "IMAGECOPY" && step.has("ICEIN") ? "ICEIN" : undefined);
  const prefix =
    optionsDd && (await step.willRead(optionsDd)) && prefixIn(await step.cards(optionsDd), step);
  const dynamic = prefix ? { ICHLQ: prefix, ICMID: 3, ICTRLR: 1 } : stated.ICDYN ? stated : {};
  if (stated.ICHLQ && dynamic !== stated) step.run.inert.add("ICHLQ");
  const templates = (parts: Partial<Stated>) => [
    stated.IC1DSN ?? composed(parts, 1),
    stated.ICNUM === 2 ? (stated.IC2DSN ?? composed({ ...parts, ICID: 1 }, 2)) : undefined,
  ];
  const [copy, duplicate] = templates(dynamic);
  if (stated.ICNUM === 2 && !duplicate && !stated.ICDDN) {
    step.lacks(
      "MISSING_COMPANION",
      "ICNUM(2) needs a name for the duplicates; add IC2DSN, or ICDYN(Y) and ICHLQ",
    );
  }
  const log = command === "REORG" ? (templateIn(step, "IEFRDER") ?? stated.LOG1DSN) : undefined;
  const distinct = templates({ ...dynamic, ICMID: stated.ICMID ?? 3 });
  return { copy, duplicate, distinct, log, byDdName, jobName: step.at.job.name || undefined };
}

/** In a template, `&DBD` is the name of the DBD that owns the data set, which a primary index has too. */
export async function fitNames(
  { distinct, ...names }: Naming,
  db: string,
  options: ReorganizeOptions,
  home: Home,
): Promise<Names> {
  const byDdName = { ...names.byDdName };
  if (!names.copy && Object.keys(byDdName).length === 0) return names;
  const { partition, partitionCount, rebuildIndexes, start } = options;
  const { databases } = await home.planReorganization(db, {
    partition,
    partitionCount,
    rebuildIndexes,
    start,
  });
  const ddns = databases.flatMap(({ dataSets }) => dataSets.map(({ ddn }) => ddn));
  const records = await dataSetsIn(home);
  // A job made for a whole HALDB may be run on some of its partitions.
  const stray = Object.keys(byDdName).find(
    (ddn) => !ddns.includes(ddn) && !records.some((each) => each.ddn === ddn && each.master === db),
  );
  if (stray)
    throw refusal(
      "UNKNOWN_DATA_SET",
      `ICDDN names ${stray}, which is no data set of ${db}; ${suggestion(stray, ddns)}`,
    );
  for (const { dataSets } of names.copy ? databases : []) {
    const own = records.filter(({ dsn }) => dataSets.some((each) => each.dsn === dsn));
    for (const { db: owner, ddn, master } of own) {
      const shares = own.some((other) => other.ddn !== ddn && (master || other.db === owner));
      const templates = (shares && distinct) || [names.copy, names.duplicate];
      byDdName[ddn] ??= templates.flatMap(
        (each) => (each && !master ? each.replaceAll("&DBD", owner) : each) ?? [],
      );
    }
  }
  return { ...names, byDdName };
}
