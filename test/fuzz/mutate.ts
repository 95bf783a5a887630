/** Seeded mutations of a file. It is handled as Latin-1 text, so that any bytes will do. */

const NUMBERS = `0 -1 1 2 255 256 32767 32768 65535 65536 16777216 2147483648 4294967296 99999999
  9007199254740993 1e999 -0 0.5 00000000000000000001 ${"9".repeat(400)}`.split(/\s+/);
const WORDS =
  `__proto__ constructor toString hasOwnProperty length null true NaN * () ( ) ' '' " , =
  & && . .. / - + ; : @ % { } [ ] {} [] X' X'FF' C'' \\ \\u0000 /* */ //`.split(/\s+/);
const BYTES = [0, 9, 10, 13, 0x15, 0x1a, 32, 0x40, 0x7f, 0x80, 0xc3, 0xff];
const BRACKETS = ["()", "[]", "{}", ['{"a":', "}"], ["NOT ", ""]];

export function mutate(seed: Buffer, others: readonly Buffer[], below): Buffer {
  const pick = (items) => items[below(items.length)];
  const many = () => pick([2, 3, 20, 300, 12_000]);
  const swap = (text, pattern, change) => {
    const found = pick([...text.matchAll(pattern)]);
    if (!found) return text;
    return (
      text.slice(0, found.index) + change(found[0]) + text.slice(found.index + found[0].length)
    );
  };
  const borrowed = (pattern) => pick(pick(others).toString("latin1").match(pattern) ?? [""]);
  const [BYTE, WORD, LINE] = [/./gs, /[\w@#$]+/g, /(?<=^|\n)[^\n]*\n/g];
  const VALUE = /"[^"\n]*"|'[^'\n]*'|\([^()\n]*\)|\[[^[\]\n]*\]|\{[^{}\n]*\}/g;
  const mutations = [
    (text) => swap(text, BYTE, () => String.fromCharCode(below(256))),
    (text) => swap(text, BYTE, () => String.fromCharCode(pick(BYTES))),
    (text) => swap(text, BYTE, (byte) => byte.repeat(pick([0, many()]))),
    (text) => swap(text, BYTE, (byte) => byte + pick(WORDS)),
    (text) => text.slice(0, below(text.length)),
    (text) => swap(text, /\d+/g, () => pick(NUMBERS)),
    (text) => swap(text, /\d+/g, () => pick(["", ...NUMBERS.slice(0, 14)])),
    (text) => swap(text, /\d+/g, (number) => `${Number(number) + pick([-1, 1, 100])}`),
    (text) => swap(text, WORD, () => pick(["", ...WORDS])),
    (text) => swap(text, WORD, () => pick(WORDS.slice(0, 3))),
    (text) => swap(text, WORD, () => borrowed(WORD)),
    (text) =>
      swap(text, WORD, (word) => `${word.slice(0, 20)}${pick(["", ",", " "])}`.repeat(many())),
    (text) => swap(text, VALUE, () => pick([borrowed(VALUE), pick(WORDS), pick(NUMBERS)])),
    (text) => {
      const [[open, close], depth] = [pick(BRACKETS), many()];
      return swap(text, pick([WORD, VALUE]), (it) => open.repeat(depth) + it + close.repeat(depth));
    },
    (text) => swap(text, LINE, () => ""),
    (text) => swap(text, LINE, (line) => line + borrowed(LINE)),
    (text) => swap(text, LINE, (line) => line.repeat(line.length > 200 ? 2 : pick([2, 3, 300]))),
  ];
  let text = seed.toString("latin1");
  for (let left = pick([1, 1, 1, 2, 3]); left > 0; left--) text = pick(mutations)(text);
  return Buffer.from(text, "latin1");
}
