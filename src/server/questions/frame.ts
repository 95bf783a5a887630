import { listDatabases } from "../../explore/databases.js";
import { resolveMoment } from "../../explore/moment.js";
import { moment } from "../operations/schemas.js";
import { question } from "./question.js";

export const FRAME = {
  moment: question({ at: moment }, resolveMoment),
  databases: question({}, listDatabases),
};
