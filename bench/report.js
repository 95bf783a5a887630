import Table from "cli-table3";
import { RATIOS } from "./plan.js";

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

function spread(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { median, min: sorted[0], max: sorted.at(-1) };
}

/** `rounds` holds, for each round, the figures of each measurement that ran. */
export function summarize(rounds) {
  const [first] = rounds;
  const over = (pick) => spread(rounds.map(pick));
  const measurements = mapValues(first, (figures, name) =>
    mapValues(figures, (_, figure) => over((round) => round[name][figure])),
  );
  const measured = Object.entries(RATIOS).filter(
    ([, { ours, theirs = ours }]) => first[ours] && first[theirs],
  );
  const ratios = mapValues(Object.fromEntries(measured), ({ figure, ours, theirs }) =>
    over((round) => round[ours][figure] / (theirs ? round[theirs][figure] : 1)),
  );
  return { measurements, ratios };
}

export function asJson({ measurements, ratios }, setting) {
  const lines = [
    { ...setting, measurements, spreads: ratios },
    { ratios: mapValues(ratios, ({ median }) => median) },
  ];
  return lines.map((line) => JSON.stringify(line)).join("\n");
}

export const format = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });

const cells = ({ median, min, max }) =>
  [median, min, max].map((value) => ({ content: format(value), hAlign: "right" }));

function table(head, rows) {
  const drawn = new Table({ head, style: { head: [], border: [], compact: true } });
  drawn.push(...rows);
  return drawn.toString();
}

export function asText({ measurements, ratios }, { machine, peers, missing, rounds, segments }) {
  const figureRows = Object.entries(measurements).flatMap(([name, figures]) =>
    Object.entries(figures).map(([figure, found], i) => [i ? "" : name, figure, ...cells(found)]),
  );
  const ratioRows = Object.entries(ratios).map(([name, found]) => {
    const { least, most } = RATIOS[name];
    const met = least ? found.median >= least : found.median <= most;
    const target = least ? `at least ${least}` : `at most ${most}`;
    return [name, ...cells(found), target, met ? "met" : "missed"];
  });
  return [
    machine,
    ...Object.entries(peers).map(([name, version]) => `${name} ${version}`),
    `Rounds: ${rounds}. Roots: ${segments.toLocaleString("en-US")}.`,
    table(["Measurement", "Figure", "Median", "Min", "Max"], figureRows),
    ...(ratioRows.length
      ? [table(["Ratio", "Median", "Min", "Max", "Target", ""], ratioRows)]
      : []),
    ...Object.entries(missing).map(([name, install]) => `${name} is missing. Install: ${install}`),
  ].join("\n");
}
