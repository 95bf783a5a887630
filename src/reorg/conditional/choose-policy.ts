import type { Dbd } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import { suggestion } from "../../formats/text/nearest.js";
import { requireChoice } from "../options.js";
import { DEFAULT_POLICY } from "./default-policy.js";
import { type Policy, parsePolicies } from "./policy-file.js";

export interface PolicyChoice {
  /** A policy's own name, or `SYS.DBDTYPE.type` or `SYS.DBDNAME.dbd` for the one that lists that. */
  readonly policyName?: string;
  /** By default, the name if one is given, else the database if a policy lists it, else its type. */
  readonly policyBy?: "type" | "database" | "name";
}

/** The user's policies come before the default ones. */
export function choosePolicy(own: readonly Policy[], dbd: Dbd, choice: PolicyChoice = {}): Policy {
  const { policyName, policyBy } = choice;
  requireChoice("policyBy", policyBy, ["type", "database", "name"]);
  if (policyBy && (policyBy === "name") !== (policyName !== undefined)) {
    throw refusal("USAGE", "choosing a policy by name takes a name, and no other choice does");
  }
  const all = [...own, ...parsePolicies(DEFAULT_POLICY, "the default policy")];
  const ofType = (type: string) => all.find(({ types }) => types.includes(type));
  const ofDatabase = (db: string) => all.find(({ databases }) => databases.includes(db));

  if (policyName === undefined) {
    const listed = policyBy === "type" ? undefined : ofDatabase(dbd.name);
    const policy = policyBy === "database" ? listed : (listed ?? ofType(dbd.access));
    if (policy) return policy;
    throw refusal("UNKNOWN_POLICY", `no policy lists ${dbd.name}; add it to one's databases`);
  }
  const wanted = policyName.toUpperCase();
  const [, by, key = ""] = /^SYS\.DBD(TYPE|NAME)\.(.+)$/.exec(wanted) ?? [];
  const policy =
    all.find(({ name }) => name.toUpperCase() === wanted) ??
    (by === "TYPE" ? ofType(key) : ofDatabase(key));
  if (policy) return policy;
  const names = [...new Set(all.map(({ name }) => name))];
  throw refusal(
    "UNKNOWN_POLICY",
    `there is no policy ${policyName}; ${suggestion(policyName, names)}`,
  );
}
