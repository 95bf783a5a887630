/** The kinds of value that the keywords of several programs take. */
import type { Parameter } from "../formats/control/grammar.js";
import {
  badValue,
  DATA_SET_NAME,
  name,
  readPart,
  single,
  wordsOf,
} from "../formats/control/parameters.js";
import { isList, type Operand } from "../formats/control/statements.js";
import { suggestion } from "../formats/text/nearest.js";
import type { TakeoverWindow } from "../reorg/options.js";

const LONG_FORMS: Readonly<Record<string, string>> = { YES: "Y", NO: "N", AUTOMATIC: "AUTO" };
const TIMES = ["DATE1", "DATE2", "DATE3", "DATE4", "DATE5", "TIME1", "TIME2"];
const MISSED = { ABEND: "abend", NEXTDAY: "nextday", WTOR: "ask" } as const;

const textsOf = (operand: Operand) =>
  wordsOf(operand).map(({ text }) => LONG_FORMS[text.toUpperCase()] ?? text.toUpperCase());

/** One of several lists of words, each written with commas. */
export const form = <const K extends string>(...forms: K[]): Parameter<K> => ({
  read(operand) {
    const given = textsOf(operand).join();
    if (forms.includes(given as K)) return given as K;
    throw badValue(operand, `${forms.map((each) => `(${each})`).join(" or ")}, not (${given})`);
  },
});

export const yesNo: Parameter<boolean> = {
  read: (operand) => form("Y", "N").read(operand, undefined) === "Y",
};

/** The options after the Y or N tune a checker that reconlog does not use. */
export const pointerCheck: Parameter<boolean> = {
  read(operand) {
    if ((operand.values?.length ?? 0) > 5)
      throw badValue(operand, "Y or N, and up to four options");
    return readPart(yesNo, operand, operand.values?.[0], undefined);
  },
};

export const anything: Parameter<true> = {
  read(operand) {
    if (operand.values?.length) return true;
    throw badValue(operand, "a value in brackets");
  },
};

export const text = (longest: number): Parameter<string> =>
  single(`up to ${longest} characters`, (word) =>
    word.text && word.text.length <= longest ? word.text : undefined,
  );

export const nameOr = (...others: string[]): Parameter<string> => ({
  read(operand) {
    const given = textsOf(operand).join();
    return others.includes(given) ? given : name().read(operand, undefined);
  },
});

export const names = (most: number): Parameter<string[]> => ({
  read(operand) {
    const words = wordsOf(operand);
    if (words.length === 0 || words.length > most) throw badValue(operand, `1 to ${most} names`);
    return words.map((word) => readPart(name(), operand, word, undefined));
  },
});

/** Each database DD with the DDs of its one or two copies. */
export const copyDds: Parameter<string[][]> = {
  read(operand) {
    const { values = [] } = operand;
    return (values.some(isList) ? values : [values]).map((entry) => {
      if (isList(entry) && entry.length >= 2) return readPart(names(3), operand, entry, undefined);
      throw badValue(operand, "a database's DD and its copy's, as in ((DBDD,IC1),(IXDD,IC2))");
    });
  },
};

export const template = (...more: string[]): Parameter<string> => ({
  read(operand) {
    const given = text(100).read(operand, undefined).toUpperCase();
    const symbols = ["JOBNAME", "DBD", ...more, ...TIMES, "GDG"].map((symbol) => `&${symbol}`);
    const unknown = given.split(".").find((part) => part.includes("&") && !symbols.includes(part));
    if (unknown) throw badValue(operand, `no symbol ${unknown}; ${suggestion(unknown, symbols)}`);
    if (/&GDG\./.test(given)) throw badValue(operand, "&GDG only as the last qualifier");
    if (DATA_SET_NAME.test(given.replaceAll("&", ""))) return given;
    throw badValue(operand, `a data set name, not ${given}`);
  },
});

export const takeoverWindow: Parameter<Partial<TakeoverWindow>> = {
  read(operand) {
    const [begin, end, action, more] = textsOf(operand).map((each) => each || undefined);
    const missed = MISSED[action as keyof typeof MISSED];
    const isTime = (time?: string) => !time || /^([01]?\d|2[0-3]):[0-5]\d$/.test(time);
    const complete = action ? missed && end && (begin || missed !== "nextday") : begin || end;
    if (complete && !more && isTime(begin) && isTime(end)) return { begin, end, missed };
    throw badValue(
      operand,
      "(begin,end,action): times from 00:00 to 23:59, then ABEND, NEXTDAY or WTOR",
    );
  },
};
