// Runs many command lines in one process, since starting Node costs more than most of them do.
// The argument is a JSON list of [directory, ...words]. After each comes its exit code between NULs.
import { run } from "../../dist/src/cli/program.js";

for (const [directory, ...words] of JSON.parse(process.argv[2])) {
  process.chdir(directory);
  process.stdout.write(`\0${await run(words)}\0`);
}
