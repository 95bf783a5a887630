import { Readable } from "node:stream";
import { refusal } from "../../../events/errors.js";
import { type Declare, examples } from "../context.js";
import { describeAudit } from "../reports/audit.js";
import { auditPage } from "../reports/audit-page.js";
import { paragraphs } from "../text.js";

export const audit: Declare = (command, context) =>
  command
    .description(
      "Builds each reorganization's shadow again from the log, and holds it against the original, " +
        "the job's own figures and RECON. Ends with 12 if one failed, and 4 if one has a warning.",
    )
    .argument("[DB or JOB]", "one database, partition or job (default: all)")
    .option("--html <FILE>", "also write a self-contained report for an auditor")
    .addHelpText("after", examples("audit ORDERDB", "audit reorg-4 --html audit.html"))
    .action(async (subject: string | undefined, { html: file }: { html?: string }) => {
      const { output } = context;
      if (file === "-" && output.json) {
        throw refusal("USAGE", "--json and --html - both need standard output; name a file");
      }
      const result = await context.withHome((home) =>
        home.audit(subject, { onProgress: output.progress }),
      );
      if (result.reorganizations.some(({ verdict }) => verdict === "warning")) output.raise(4);
      if (!result.ok) output.raise(12);
      if (file !== undefined) {
        const page = Readable.from([Buffer.from(auditPage(result, subject))]);
        if (file === "-") return output.stream(page);
        await (await import("../../ports/save-file.js")).saveFile(file, page);
      }
      output.result(result, () => paragraphs(describeAudit(result), file && `Wrote ${file}.`));
    });
