import { Lexer, LineCounter, Parser, parseDocument } from "yaml";
import { refusal } from "../../events/errors.js";
import { LIMITS } from "../../events/limits.js";

/** A YAML document, and the way to refuse what stands at an offset in it. */
export function parseYaml(text: string, file: string, code: string) {
  if (text.length > LIMITS.yamlBytes) {
    const limit = `${LIMITS.yamlBytes / 1024} KB`;
    throw refusal("INPUT_TOO_LARGE", `${file}: over ${limit}; is this the right file?`);
  }
  const lines = new LineCounter();
  const lineAt = (offset: number) => lines.linePos(offset).line;
  const badAt = (offset: number, cause: string) =>
    refusal(code, `${file}:${lineAt(offset)}: ${cause}`);
  // Building the document recurses, so its depth is found first.
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.filter((token) => "items" in token).length <= LIMITS.yamlDepth) continue;
    throw badAt(parser.offset, `this is nested over ${LIMITS.yamlDepth} deep; flatten it`);
  }
  return {
    document: parseDocument(text, { prettyErrors: false, logLevel: "error" }),
    lineAt,
    badAt,
  };
}
