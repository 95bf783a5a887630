import type { Register } from "../../context.js";
import { check } from "./upkeep/check.js";
import { backupDbrc, dbrcDeckForCopy } from "./upkeep/dbrc.js";
import { heal, reorgIndex } from "./upkeep/indexes.js";

export const UPKEEP: readonly Register[] = [check, heal, reorgIndex, backupDbrc, dbrcDeckForCopy];
