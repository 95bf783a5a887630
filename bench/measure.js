// Runs one step of one measurement, and prints its figures as JSON.
import { MEASUREMENTS } from "./plan.js";
import { settle } from "./timing.js";

const { name, step, segments, ...places } = JSON.parse(process.argv[2]);
const { [step]: work, mostSegments = segments } = MEASUREMENTS[name];
settle();
const figures = await work({ ...places, segments: Math.min(segments, mostSegments) });
console.log(JSON.stringify(figures ?? {}));
