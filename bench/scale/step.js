// Runs one step of a subject, and prints its figures and this process's peak memory as JSON.
import { peakMb } from "../timing.js";

const [subject, step, given] = process.argv.slice(2);
const { steps } = await import(`./${subject}.js`);
const figures = await steps[step](JSON.parse(given));
console.log(JSON.stringify({ ...figures, peakMb: figures.peakMb ?? peakMb() }));
