import { access, constants } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import type { ReconlogError } from "../../events/errors.js";
import { bytesOf, chunksOf, type Input, nameOf } from "../api/input.js";
import type { Dd } from "../formats/jcl/dd.js";
import type { Step } from "../formats/jcl/job.js";
import { type Card, readCards } from "../formats/text/cards.js";
import { nearest } from "../formats/text/nearest.js";
import { refusalAt } from "../formats/text/place.js";
import { decodeText } from "../formats/text/text.js";
import { explainFileError } from "../ports/node-file-system.js";
import type { Chunks, Name } from "./data-sets.js";
import { asInput } from "./in-stream.js";
import type { RunState } from "./run-state.js";

export const LISTING_DDS = ["SYSPRINT", "MSGPRINT", "PRINTDD"];

/** Ends a check that needs cards which are not there yet. The step is checked again when it runs. */
export class NotYet extends Error {}

export interface Whereabouts {
  readonly step: Step;
  /** Counted through all the jobs of the file. */
  readonly number: number;
  readonly job: { readonly name: string; readonly number: number };
  /** The program's own PARM. Under DFSRRC00, the name of the PSB or DBD. */
  readonly parm: string;
}

/** A step as its program sees it: its DDs, and its listing. */
export class StepContext {
  readonly lines: string[] = [];
  readonly lacking: ReconlogError[] = [];
  readonly touched = new Set<string>();
  /** The outputs that would be lost with the job, unless a later step reads them. */
  readonly unkept: string[] = [];

  constructor(
    readonly at: Whereabouts,
    readonly run: RunState,
    private readonly phase: "check" | "run",
  ) {}

  say(text: string): void {
    for (const line of text.trimEnd().split("\n")) {
      this.lines.push(line);
      if (this.phase === "run") this.run.settings.onLine?.(line && `  ${line}`);
    }
  }

  refuse(code: string, cause: string, dd = ""): ReconlogError {
    return refusalAt(this.at.step.dds.get(dd)?.[0]?.place ?? this.at.step.place, code, cause);
  }

  /** Something that the run needs and lacks, which is no fault of the job's syntax. */
  lacks(code: string, cause: string, dd = ""): void {
    if (this.phase === "run") throw this.refuse(code, cause, dd);
    this.lacking.push(this.refuse(code, cause, dd));
    this.say(`Needed to run: ${cause}`);
  }

  isBound(dd: string): boolean {
    return this.files(dd) !== undefined;
  }

  /** Whether the DD is there, and no DUMMY. */
  has(dd: string): boolean {
    return this.isBound(dd) || this.parts(dd).some(({ source }) => source?.kind !== "dummy");
  }

  /** The names that a DD gives, temporary ones apart. */
  names(dd: string): Name[] {
    this.touched.add(dd);
    return this.parts(dd).flatMap(({ source }) =>
      source?.kind === "named" && !source.dsn.startsWith("&") ? source : [],
    );
  }

  /** The name that every step of the run knows the DD's data set by. */
  identity(dd: string): Name | undefined {
    return this.identityOf(this.parts(dd)[0]);
  }

  isReadLater(dd: string): boolean {
    return (this.run.lastReader.get(this.identity(dd)?.dsn ?? "") ?? 0) > this.at.number;
  }

  /** Declares an input, and tells whether it can be read already. */
  async willRead(dd: string): Promise<boolean> {
    const { lastReader, promised, settings } = this.run;
    const files = this.files(dd);
    const names = this.parts(dd).flatMap((part) => this.identityOf(part)?.dsn ?? []);
    if (this.phase === "run") return true;
    for (const dsn of names) lastReader.set(dsn, this.at.number);
    if (files) {
      const paths = files.filter((file) => typeof file === "string");
      if (paths.some((path) => promised.has(resolve(path)))) return false;
      if (!settings.check) for (const path of paths) await reachable(path, constants.R_OK);
      return true;
    }
    const available = this.parts(dd).length > 0 && names.length === 0;
    if (!available && !(names.length > 0 && names.every((dsn) => promised.has(dsn))))
      this.unbound(dd, "reads");
    return available;
  }

  /** Declares an output. One that is the purpose of the step has to go somewhere. */
  async willWrite(dd: string, { essential = false } = {}): Promise<void> {
    const [file, another] = this.files(dd) ?? [];
    const name = this.identity(dd);
    if (this.phase === "run") return;
    if (another || typeof file === "object") {
      throw this.refuse("USAGE", `${dd} is an output; bind it to the path of one file`, dd);
    }
    if (file && resolve(file) === resolve(this.at.step.place.file)) {
      throw this.refuse(
        "USAGE",
        `${dd} would overwrite the job itself; bind it to another file`,
        dd,
      );
    }
    if (file && !this.run.settings.check) await reachable(dirname(file), constants.W_OK);
    if (file) this.run.promised.add(resolve(file));
    if (name) this.run.promised.add(name.dsn);
    if (file || !essential) return;
    const kind = this.parts(dd)[0]?.source?.kind;
    if (kind !== "dummy" && !name?.dsn.startsWith("&")) this.unkept.push(dd);
  }

  unbound(dd: string, verb: "reads" | "writes"): void {
    const { name, dds } = this.at.step;
    const bind = `bind one with --dd ${dd}=PATH`;
    const dsn = this.identity(dd)?.dsn;
    const others = verb === "reads" ? this.run.promised : this.run.lastReader.keys();
    const similar =
      dsn &&
      nearest(
        dsn,
        [...others].filter((other) => other !== dsn),
      );
    const remedy = !dds.has(dd)
      ? `the step has only ${[...dds.keys()].join(", ") || "its EXEC"}, so add that DD or ${bind}`
      : similar
        ? `if its ${dsn} and another step's ${similar} are one data set, name them alike, or else ${bind}`
        : bind;
    this.lacks("UNBOUND_DD", `step ${name} ${verb} ${dd}, which is no file here; ${remedy}`, dd);
  }

  async cards(dd: string): Promise<Card[]> {
    if (!(await this.willRead(dd))) throw new NotYet(dd);
    const decks = [];
    for (const piece of this.pieces(dd)) {
      const read = async (input: Input) =>
        readCards(decodeText(await bytesOf(input), nameOf(input)), nameOf(input));
      decks.push(Array.isArray(piece) ? piece : await read(piece));
    }
    return decks.flat();
  }

  /** An input for each data set of a concatenation. */
  inputs(dd: string): Input[] {
    return this.pieces(dd).map((piece) =>
      Array.isArray(piece) ? asInput(piece, this.run.ebcdic) : piece,
    );
  }

  /** A concatenation of binary data sets as one. */
  input(dd: string): Input {
    const inputs = this.inputs(dd);
    if (inputs.length === 1) return inputs[0] as Input;
    async function* joined() {
      for (const input of inputs) yield* chunksOf(input);
    }
    return { name: dd, content: joined() };
  }

  /** A concatenation of cards as one deck. */
  async deck(dd: string): Promise<Input> {
    const cards = await this.cards(dd);
    return this.pieces(dd).length === 1 ? this.input(dd) : asInput(cards, this.run.ebcdic);
  }

  /** Writes nothing where nobody could read it. Tells whether it wrote. */
  async write(dd: string, chunks: () => Chunks): Promise<boolean> {
    const file = this.files(dd)?.[0] as string | undefined;
    if (file === undefined && !this.isReadLater(dd)) return false;
    const [first] = this.parts(dd);
    // Printed output piles up, so one file can take the listings of all the steps.
    const isPrint = first ? first.source?.kind === "sysout" : LISTING_DDS.includes(dd);
    const appends = first?.appends || (isPrint && this.run.printedTo.has(file));
    if (isPrint) this.run.printedTo.add(file);
    await this.run.dataSets.write(chunks(), { name: this.identity(dd), appends, file });
    return true;
  }

  private pieces(dd: string): (Input | Card[])[] {
    const files = this.files(dd);
    if (files) return [...files];
    return this.parts(dd).flatMap((part): (Input | Card[])[] => {
      if (part.source?.kind === "data") return [[...part.source.cards]];
      const name = this.identityOf(part);
      const written = name && this.run.dataSets.read(name);
      if (written?.length !== 0) return written ?? [];
      const cause = `no earlier step has written the data set of ${dd}; see how those steps ended`;
      throw this.refuse("DATA_SET_MISSING", cause, dd);
    });
  }

  /** A temporary name is one job's own. */
  private identityOf(part: Dd | undefined): Name | undefined {
    if (part?.source?.kind !== "named") return undefined;
    const { dsn, member } = part.source;
    return { dsn: dsn.replace(/^&/, `&${this.at.job.number}:`), member };
  }

  private parts(dd: string): readonly Dd[] {
    return this.at.step.dds.get(dd) ?? [];
  }

  private files(dd: string): readonly Input[] | undefined {
    this.touched.add(dd);
    return this.run.bindings.of(this.at.step, dd);
  }
}

const reachable = (path: string, mode: number) =>
  access(path, mode).catch((error) => Promise.reject(explainFileError(path, error)));
