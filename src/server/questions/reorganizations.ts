import { z } from "zod";
import { finishedReorganizations } from "../../explore/reorganizations.js";
import { db } from "../operations/schemas.js";
import { question } from "./question.js";

export const REORGANIZATIONS = {
  finishedReorganizations: question(
    { db: db.optional(), limit: z.int().positive().optional() },
    finishedReorganizations,
    { thread: "reorganizations" },
  ),
};
