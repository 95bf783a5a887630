/** The database of the examples in IBM's manual, and a shorthand for calls against it. */
import { codePage } from "../../src/formats/text/code-page.js";
import { cards, dbd } from "../support/dbds.js";
import { loadFile, newHome, text } from "../support/homes.js";

export const ebcdic = codePage();

const PARENTS = { A: "0", B: "A", C: "B", D: "B", E: "A", F: "E", N: "E" };
const KEY_BYTES = { A: 2, B: 3, C: 4, D: 4, E: 3, F: 4 };

/** Each segment is its key and then a two-byte DATA field. N has no key. */
export const lettersDbd = ({ nonUnique = "", rule = "LAST", access = "HIDAM" } = {}) =>
  dbd(
    `DBD NAME=LETTERS,ACCESS=${access}${access === "HDAM" ? ",RMNAME=(DFSHDC40,2,50)" : ""}`,
    "DATASET DD1=LETTERS",
    ...Object.entries(PARENTS).flatMap(([name, parent]) => {
      const bytes = KEY_BYTES[name] ?? 0;
      const unique = nonUnique.includes(name) ? "M" : "U";
      return [
        `SEGM NAME=${name},PARENT=${parent},BYTES=${bytes + 2},RULES=(,${rule})`,
        ...(bytes ? [`FIELD NAME=(KEY,SEQ,${unique}),START=1,BYTES=${bytes}`] : []),
        `FIELD NAME=DATA,START=${bytes + 1},BYTES=2`,
        ...(name === "A" && access === "HIDAM" ? ["LCHILD NAME=(X,LETTERSX),POINTER=INDX"] : []),
      ];
    }),
  );

/** `options` gives a segment's own PROCOPT, or null to leave the segment out. */
export const lettersPcb = (operands = "PROCOPT=AP", options = {}) => [
  `PCB TYPE=DB,DBDNAME=LETTERS,KEYLEN=9,${operands}`,
  ...Object.entries(PARENTS)
    .filter(([name]) => options[name] !== null)
    .map(([name, parent]) => {
      const procopt = options[name] ? `,PROCOPT=${options[name]}` : "";
      return `SENSEG NAME=${name},PARENT=${parent}${procopt}`;
    }),
];

export const psb = (name, ...statements) =>
  text(cards(...statements.flat(), `PSBGEN PSBNAME=${name},LANG=COBOL`, "END"));

export const CONTENT = "A1 B1114 C111 C112 D111 B1221 B1321 E11 F111 A2 B21 C211 E21";

export async function lettersHome({ pcbs = [lettersPcb()], content = CONTENT, ...options } = {}) {
  const { home, directory } = await newHome();
  await home.define([text(lettersDbd(options)), psb("P", ...pcbs)]);
  const segments = content.split(" ").filter(Boolean);
  await home.load(
    "LETTERS",
    loadFile(segments.map((each) => [each[0], ebcdic.encode(each.padEnd(KEY_BYTES[each[0]] + 2))])),
  );
  return { home, directory };
}

/** `B*D>=B11&DATA=14` is the SSA for B with command code D, KEY >= B11 and DATA = 14. */
function laidOut(short) {
  const [, name, codes, rest] = /^(\w)(\*[A-Z-]+)?(.*)$/.exec(short);
  const head = name.padEnd(8) + (codes ?? "");
  if (rest === "" || rest[0] === "(") return head + (rest || " ");
  const laid = rest.replace(/(DATA)?([<>!]=|[<>=])/g, (_, field = "KEY", op) => {
    return field.padEnd(8) + op.padEnd(2);
  });
  return `${head}(${laid})`;
}

/** Makes a call such as `ISRT A=A1 B :B14`, where the I/O area follows the colon. */
export function make(pcb, call) {
  const [head, area] = call.split(" :");
  const [name, ...ssas] = head.split(" ");
  return pcb.call(name, ssas.map(laidOut), area);
}

/** The status, or `ok`; the key feedback; and after a colon the data, where it is returned. */
export function brief({ status, keyFeedback, data }) {
  const returned = data.length > 0 ? `:${ebcdic.decode(data).replaceAll(" ", "")}` : "";
  return [status.trim() || "ok", ebcdic.decode(keyFeedback), returned].filter(Boolean).join(" ");
}

/** Runs lines of `call -> outcome`, and gives them back with the outcomes that they had. */
export async function replay(home, lines) {
  const program = await home.schedule("P");
  try {
    return await program.unit((pcbs) =>
      lines.map((line) => {
        const [call] = line.split(" -> ");
        const [, number = 1, rest] = /^(?:(\d): )?(.*)$/.exec(call);
        return `${call} -> ${brief(make(pcbs.get(Number(number)), rest))}`;
      }),
    );
  } finally {
    await program.end();
  }
}

export async function lettersIn(home, at) {
  const found = [];
  for await (const { data } of home.segments("LETTERS", { at }))
    found.push(ebcdic.decode(data).trim());
  return found.join(" ");
}
