// All that is exported here is a promise. Options and results have no names of their own: take them
// from the method, as in `Awaited<ReturnType<Home["check"]>>`.
export { ReconlogError } from "../events/errors.js";
export { checkDefinitions } from "./api/definitions.js";
export type { Program } from "./api/dli.js";
export { createHome, type Home, openHome } from "./api/home.js";
export type { Input } from "./api/input.js";
export { runScenario } from "./api/scenario.js";
export type { CallResult } from "./dli/feedback.js";
export type { DbPcb, Pcbs } from "./dli/pcb.js";
export type { Ssa } from "./dli/ssa/ssa.js";
export type { Status } from "./dli/status.js";
export type { LoggedEvent } from "./history/events.js";
export type { Progress } from "./home/progress.js";
export { runJob } from "./jobs/run-job.js";
export type { Segment } from "./unload/unload.js";
export type { TypedChange as Change, TypedStep as Step } from "./updates/typed-change.js";
