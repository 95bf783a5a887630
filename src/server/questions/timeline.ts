import { z } from "zod";
import { recoveryInputs } from "../../explore/recovery-inputs.js";
import { timeline } from "../../explore/timeline.js";
import { TRACKS, timelineMarks } from "../../explore/timeline-marks.js";
import { count, db, flag, name } from "../operations/schemas.js";
import { question } from "./question.js";

const micros = z.int();
const thread = { thread: "timeline" };

export const TIMELINE = {
  timeline: question(
    {
      from: micros.optional(),
      to: micros.optional(),
      width: z.int().min(1).max(8192),
      db: db.optional(),
      open: z.array(db).max(1024).optional(),
      merged: flag,
      offset: count,
    },
    timeline,
    thread,
  ),
  timelineMarks: question(
    {
      db,
      partition: name.optional(),
      track: z.enum(TRACKS),
      from: micros,
      to: micros,
      offset: count,
    },
    timelineMarks,
    thread,
  ),
  recoveryInputs: question({ db: db.optional() }, recoveryInputs, thread),
};
