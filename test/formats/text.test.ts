import { describe, expect, it } from "vitest";
import { codePage } from "../../src/formats/text/code-page.js";
import { MAX_LINE_BYTES, readLines } from "../../src/formats/text/stream.js";
import { decodeText } from "../../src/formats/text/text.js";
import { flatten, inChunks, refusalOf, rejectionOf } from "./fixtures.js";

const TEXT = "* CAFÉ\n DBD NAME=A\n";
const crlf = TEXT.replaceAll("\n", "\r\n");
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");

describe("decodeText", () => {
  it.each([
    ["UTF-8", Buffer.from(TEXT)],
    ["UTF-8 with a BOM, CRLF and Ctrl-Z", Buffer.from(`\ufeff${crlf}\x1a`)],
    ["UTF-16LE", utf16(crlf)],
    ["UTF-16BE", utf16(crlf).swap16()],
    ["Latin-1", Buffer.from(TEXT, "latin1")],
    ["NEL line ends", Buffer.from(TEXT.replaceAll("\n", "\u0085"))],
    ["EBCDIC with X'15'", codePage("1047").encode(TEXT)],
    ["EBCDIC with X'25'", codePage("37").encode(TEXT)],
    ["EBCDIC with CRLF", codePage("37").encode(crlf)],
  ])("reads %s", (_, bytes) => {
    expect(decodeText(bytes, "f")).toBe(TEXT);
  });

  it("splits unbroken 80-byte records, and refuses a short last one", () => {
    const cards = ["* ONE".padEnd(80), " END".padEnd(80)];
    const bytes = codePage().encode(cards.join(""));
    expect(decodeText(bytes, "f")).toBe(`${cards.join("\n")}\n`);
    expect(refusalOf(() => decodeText(bytes.subarray(0, 100), "f"))).toMatch(
      /^TEXT_TRUNCATED f:2:20:/,
    );
  });

  it("applies a named EBCDIC page to EBCDIC files only", () => {
    expect(decodeText(codePage("500").encode("TAG [A]\n"), "f", "500")).toBe("TAG [A]\n");
    expect(decodeText(Buffer.from(TEXT), "f", "500")).toBe(TEXT);
  });

  it("refuses a binary file, and UTF-16 that is cut short", () => {
    expect(refusalOf(() => decodeText(Buffer.alloc(9), "f"))).toMatch(/^NOT_TEXT/);
    expect(refusalOf(() => decodeText(utf16(TEXT).subarray(0, 7), "f"))).toMatch(/^BAD_ENCODING/);
  });
});

describe("readLines", () => {
  const text = "één\r\n\r\n  \n😀\nlast\x1a";

  it.each([
    ["UTF-8", Buffer.from(`\ufeff${text}`)],
    ["UTF-16LE", utf16(text)],
    ["UTF-16BE", utf16(text).swap16()],
  ])("numbers the lines of %s wherever the chunks break", async (_, bytes) => {
    for (const size of [1, 2, 3, 7, 100]) {
      expect(await flatten(readLines(inChunks(bytes, size), "f"))).toEqual([
        { line: 1, text: "één" },
        { line: 4, text: "😀" },
        { line: 5, text: "last" },
      ]);
    }
  });

  it("yields complete lines without waiting for more input", async () => {
    async function* stalled() {
      yield Buffer.from("a\nb\nunfinis");
      await new Promise(() => {});
    }
    const first = await readLines(stalled(), "f")[Symbol.asyncIterator]().next();
    expect(first.value).toEqual([
      { line: 1, text: "a" },
      { line: 2, text: "b" },
    ]);
  });

  it("gives the lines before one that is not UTF-8, then names it", async () => {
    const lines = readLines(inChunks(Buffer.from("a\né\n", "latin1")), "f")[Symbol.asyncIterator]();
    expect((await lines.next()).value).toEqual([{ line: 1, text: "a" }]);
    expect(await rejectionOf(lines.next())).toMatch(/^BAD_ENCODING f:2:/);
  });

  it("refuses an endless line", async () => {
    const bytes = Buffer.alloc(MAX_LINE_BYTES + 1, "a");
    expect(await rejectionOf(flatten(readLines(inChunks(bytes), "f")))).toMatch(
      /^LINE_TOO_LONG f:1:/,
    );
  });
});
