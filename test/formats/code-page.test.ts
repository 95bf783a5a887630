import { describe, expect, it } from "vitest";
import { CODE_PAGE_NAMES, codePage } from "../../src/formats/text/code-page.js";
import { refusalOf } from "./fixtures.js";

describe("code pages", () => {
  it.each(CODE_PAGE_NAMES.filter((name) => name.startsWith("Cp")))("%s loses no byte", (name) => {
    const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    expect(codePage(name).encode(codePage(name).decode(all))).toEqual(all);
  });

  it.each([
    [undefined, "[", 0xad],
    ["IBM-1047", "[", 0xad],
    ["37", "[", 0xba],
    ["Cp037", "[", 0xba],
    ["500", "[", 0x4a],
    ["273", "Ä", 0x4a],
    ["1140", "€", 0x9f],
    ["iso-8859-1", "é", 0xe9],
  ])("%s has %s at its own place", (name, character, byte) => {
    expect([...codePage(name).encode(character)]).toEqual([byte]);
  });

  it.each([
    ["1047", "€"],
    ["US-ASCII", "é"],
    ["ISO-8859-1", "😀"],
    ["UTF-8", "\ud800"],
  ])("%s refuses a character that it lacks", (name, text) => {
    expect(refusalOf(() => codePage(name).encode(text))).toMatch(/^CHARACTER_NOT_IN_CODE_PAGE/);
  });

  it("refuses an unknown name and lists the known ones", () => {
    expect(refusalOf(() => codePage("Cp999"))).toMatch(/^UNKNOWN_CODE_PAGE .*Cp1047/);
  });

  it("leaves no global behind", () => {
    codePage("500");
    expect("cptable" in globalThis).toBe(false);
  });
});
