import { refusal } from "../../../events/errors.js";
import { type Declare, ENCODING_OPTION, examples, inputOf } from "../context.js";
import { paragraphs, plural, table } from "../text.js";

interface Flags {
  remove?: boolean;
  record?: string;
  encoding?: string;
}

export const map: Declare = (command, context) =>
  command
    .description(
      "Names a segment's bytes by the items of a copybook, in unload, diff and history and as input " +
        "to load and apply. It holds for the past too, and changes no data.",
    )
    .argument("<DB>")
    .argument("<SEGMENT>")
    .argument("[COPYBOOK]")
    .option("--record <NAME>", "the 01 level to use, where the copybook has several")
    .option("--remove", "go back to the DBD's fields alone")
    .option(...ENCODING_OPTION)
    .addHelpText("after", examples("map ORDERDB ITEM item.cpy", "map ORDERDB ITEM --remove"))
    .action(
      (db: string, segment: string, file: string | undefined, { remove, ...options }: Flags) => {
        if ((file === undefined) !== (remove === true)) {
          throw refusal("USAGE", "give either a copybook or --remove; see --help");
        }
        const { output } = context;
        const subject = `${segment.toUpperCase()} in ${db.toUpperCase()}`;
        return context.withHome(async (home) => {
          if (file === undefined) {
            const result = await home.unmap(db, segment);
            return output.result(result, () => `Removed the copybook of ${subject}.`);
          }
          const result = await home.map(db, segment, inputOf(file), options);
          for (const warning of result.warnings) output.warn(warning);
          output.result(result, () =>
            paragraphs(
              `Mapped ${plural(result.fields.length, "field")} onto ${subject}.`,
              table(
                ["Field", "Start", "Bytes", "Type"],
                result.fields.map(({ name, start, bytes, type, scale }) => [
                  name,
                  start,
                  bytes,
                  scale ? `${type}, scale ${scale}` : type,
                ]),
              ),
            ),
          );
        });
      },
    );
