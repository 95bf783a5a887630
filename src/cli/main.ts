#!/usr/bin/env node
import { employJanitor } from "../ports/janitor.js";
import { run } from "./program.js";

employJanitor();
process.exitCode = await run(process.argv.slice(2));
