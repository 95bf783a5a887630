import { flatMap, map } from "fp-ts/lib/Either.js";
import { pipe } from "fp-ts/lib/function.js";
import { match, P } from "ts-pattern";
import { type Dbd, isIndex, isRandomized } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import type { Catalog } from "../../projections/catalog/catalog.js";
import type { State } from "../../projections/state.js";
import { nearest } from "../formats/text/nearest.js";
import { accept, type Decision, decided, refuse } from "../home/decision.js";
import { layoutFor } from "./layout.js";

export function findDbd(state: State, name: string): Decision<Dbd> {
  const dbd = state.catalog.databases[name];
  if (dbd) return accept(dbd);
  return refuse("UNKNOWN_DATABASE", `no database ${name} is defined; ${remedyFor(state, name)}`);
}

/** No DBD name has these characters. */
export const isFileName = (name: string): boolean => /[./\\]/.test(name);

function remedyFor({ catalog, recon }: State, name: string): string {
  const record = recon.databases[name];
  if (record?.partition) return `it is a partition; name its database, ${record.partition.master}`;
  if (record) return 'only RECON knows it; give its DBD to "reconlog define"';
  if (isFileName(name)) return "that is a file's name; name the database first, as its DBD does";
  const reached = new Set(catalog.programs[name]?.pcbs.flatMap(({ dbd }) => dbd ?? []));
  if (reached.size > 0 && !reached.has(name)) {
    return `it is a PSB; name one of its databases: ${[...reached].join(", ")}`;
  }
  const similar = nearest(name, Object.keys(catalog.databases));
  return similar ? `did you mean ${similar}?` : 'give its DBD to "reconlog define"';
}

/** Whether reconlog can hold this database's data, and if not, why. */
export const decideStorable = (dbd: Dbd): Decision<Dbd> =>
  pipe(
    decideOrganization(dbd),
    flatMap(() => layoutFor(dbd)),
    map(() => dbd),
  );

const STORED = ["HDAM", "HIDAM", "PHDAM", "PHIDAM", "HISAM", "SHISAM", "INDEX", "PSINDEX"] as const;

const decideOrganization = (dbd: Dbd): Decision<Dbd> =>
  match({
    access: dbd.access,
    unused: isIndex(dbd) && !dbd.indexed && (dbd.segments[0]?.lchildren[0]?.dbd ?? "a database"),
    key: dbd.segments[0]?.key,
    unlinked: dbd.segments.find(({ logicalParent }) => logicalParent && !logicalParent.keyBytes),
  })
    .with({ access: "LOGICAL" }, () =>
      unsupported(dbd, "is a logical view, which only DL/I can use; name a physical database"),
    )
    .with({ access: P.not(P.union(...STORED)) }, () =>
      unsupported(dbd, `is a ${dbd.access} database; reconlog stores ${STORED.join(", ")}`),
    )
    .with({ unused: P.string }, ({ unused }) =>
      unsupported(
        dbd,
        `is an index of ${unused}: its primary index, or one that no XDFLD here names; name that database instead`,
      ),
    )
    .with({ unlinked: P.nonNullable }, ({ unlinked: { name, logicalParent } }) =>
      unsupported(
        dbd,
        `has the logical parent of ${name} in ${logicalParent?.dbd}; define that too`,
      ),
    )
    .with({ key: P.nullish }, () =>
      refuse("ROOT_KEY_NEEDED", `the root of ${dbd.name} has no key; give it a FIELD with SEQ`),
    )
    .when(
      ({ key }) => !key?.unique && !isRandomized(dbd) && dbd.access !== "INDEX",
      () => refuse("ROOT_KEY_NEEDED", `a ${dbd.access} root key must be unique; use (name,SEQ,U)`),
    )
    .when(
      ({ access }) => access === "SHISAM" && (dbd.segments.length > 1 || dbd.segments[0]?.minBytes),
      () =>
        refuse(
          "BAD_LAYOUT",
          `${dbd.name} is SHISAM, which has one fixed-length segment type; use HISAM`,
        ),
    )
    .otherwise(() => accept(dbd));

const unsupported = ({ name }: Dbd, what: string) =>
  refuse("UNSUPPORTED_ORGANIZATION", `${name} ${what}`);

/** A secondary index cannot be used, nor its database updated, while it is outdated. */
export function requireCurrent({ outdated }: Catalog, db: string): void {
  if (!outdated[db]) return;
  throw refusal(
    "INDEX_OUTDATED",
    `${db} no longer matches its database; run "reconlog index ${db}"`,
  );
}

/** The DBD of a database that can hold data. */
export const storedDbd = (state: State, name: string): Dbd =>
  decided(pipe(findDbd(state, name), flatMap(decideStorable)));
