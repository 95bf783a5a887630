import { DATA } from "./data.js";
import { FRAME } from "./frame.js";
import { OVERVIEW } from "./overview.js";
import type { Question } from "./question.js";
import { REORGANIZATIONS } from "./reorganizations.js";
import { TIMELINE } from "./timeline.js";

const QUESTIONS = { ...FRAME, ...OVERVIEW, ...TIMELINE, ...DATA, ...REORGANIZATIONS };

export type Questions = typeof QUESTIONS;

export const questionAt = (path: string): Question | undefined =>
  (Object.entries(QUESTIONS) as [string, Question][]).find(
    ([name]) => path === `/console/${name}`,
  )?.[1];
