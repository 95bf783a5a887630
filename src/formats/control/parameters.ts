/** The kinds of value that control statements share. */
import { refusalAt } from "../text/place.js";
import type { Parameter } from "./grammar.js";
import { isList, type Operand, type Value, type Word } from "./statements.js";

export const badValue = ({ keyword, place }: Operand, wanted: string) =>
  refusalAt(place, "BAD_VALUE", `${keyword} takes ${wanted}`);

function bare(operand: Operand): string {
  if (operand.values) throw badValue(operand, "no value; remove the brackets");
  return operand.keyword;
}

export const flag: Parameter<boolean> = { read: (operand) => bare(operand) !== "" };

/** One of several keywords without a value. It gives the one that is there. */
export const oneOf = <const K extends string>(...keywords: K[]): Parameter<K> => ({
  keywords,
  read: (operand) => bare(operand) as K,
});

/** A keyword that turns something on, or its opposite. */
export const onOff = (on: string, off: string): Parameter<boolean> => ({
  keywords: [on, off],
  read: (operand) => bare(operand) === on,
});

/** The values of a list that has no inner lists. */
export function wordsOf(operand: Operand, values = operand.values): Word[] {
  if (!values) throw badValue(operand, "a value in brackets");
  if (values.some(isList)) throw badValue(operand, "no inner brackets");
  return values as Word[];
}

/** A single value, which `convert` turns into something or else rejects as not being `wanted`. */
export const single = <T, C = unknown>(
  wanted: string,
  convert: (word: Word, context: C) => T | undefined,
): Parameter<T, C> => ({
  read(operand, context) {
    const [word = { text: "", form: "plain" } as const, another] = wordsOf(operand);
    const value = another ? undefined : convert(word, context);
    if (value !== undefined) return value;
    const given = wordsOf(operand).map(({ text }) => text);
    throw badValue(operand, `${wanted}, not "${given.join(",")}"`);
  },
});

export const matching = (pattern: RegExp, wanted: string): Parameter<string> =>
  single(wanted, ({ text }) => (pattern.test(text.toUpperCase()) ? text.toUpperCase() : undefined));

export const name = (longest = 8) =>
  matching(
    new RegExp(`^[A-Z0-9@#$]{1,${longest}}$`),
    `a name of up to ${longest} letters and digits`,
  );

export const DATA_SET_NAME = /^[A-Z@#$][\w@#$-]*(\.[\w@#$-]+)*$/;

/** It may come to name a file, so it holds nothing that a path could misread. */
export const dataSetName = (longest = 44) =>
  matching(
    new RegExp(`(?=^.{1,${longest}}$)${DATA_SET_NAME.source}`),
    `a data set name of up to ${longest} characters`,
  );

export const integer = (least: number, most: number): Parameter<number> =>
  single(`a whole number from ${least} to ${most}`, ({ text }) =>
    /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : undefined,
  );

export const choice = <const K extends string>(...choices: K[]): Parameter<K> =>
  single(choices.join(" or "), ({ text }) => choices.find((each) => each === text.toUpperCase()));

/** Reads part of an operand's value as if it were all of it. */
export const readPart = <T, C>(
  parameter: Parameter<T, C>,
  operand: Operand,
  part: Value | undefined,
  context: C,
): T => parameter.read({ ...operand, values: !part ? [] : isList(part) ? part : [part] }, context);

export const listOf = <T, C>(each: Parameter<T, C>): Parameter<T[], C> => ({
  read(operand, context) {
    if (!operand.values?.length) throw badValue(operand, "one or more values in brackets");
    return operand.values.map((part) => readPart(each, operand, part, context));
  },
});

/** `((a,b),(c,d))`, or `(a,b)` where there is one pair. */
export const pairsOf = <A, B, C>(
  first: Parameter<A, C>,
  second: Parameter<B, C>,
): Parameter<[A, B][], C> => ({
  read(operand, context) {
    const { values = [] } = operand;
    return (values.some(isList) ? values : [values]).map((pair) => {
      if (!isList(pair) || pair.length > 2) throw badValue(operand, "pairs, as in ((A,B),(C,D))");
      return [
        readPart(first, operand, pair[0], context),
        readPart(second, operand, pair[1], context),
      ];
    });
  },
});

/** Lets a value be left out, as in `TAPEUNIT()`. */
export const orEmpty = <T, C>(parameter: Parameter<T, C>): Parameter<T | undefined, C> => ({
  ...parameter,
  read: (operand, context) =>
    wordsOf(operand).every(({ text }) => text === "")
      ? undefined
      : parameter.read(operand, context),
});
