/** Every parser that we wrote. What one accepts is put to use, since that is where absurd values bite. */

import { checkDefinitions } from "../../src/api/definitions.js";
import { parseImsTime, parseIsoTime } from "../../src/formats/ims-time.js";
import { codePage } from "../../src/formats/text/code-page.js";
import { runJob } from "../../src/jobs/run-job.js";
import { parseEsdbUrl } from "../../src/log/esdb/esdb-url.js";
import { readExport } from "../../src/log/export-file.js";
import { parseLogUrl } from "../../src/log/log-url.js";
import { parseScenario } from "../../src/simulation/scenario-file.js";
import { EVERY_RECORD, listed } from "../dbrc/decks.js";
import { call } from "../dli/decks.js";
import { bankDbds } from "../support/bank.js";
import { cards, storeData, variable } from "../support/dbds.js";
import { collect, newHome, shopHome, text } from "../support/homes.js";
import * as samples from "./samples.js";

const whole = async (chunks) => Buffer.concat(await collect(chunks));

async function inNewHome(work) {
  const { home } = await newHome();
  try {
    return await work(home);
  } finally {
    await home.close();
  }
}

/** A parser that works in a home with a small HALDB, whose log has to replay afterwards. */
const onOrders = (parser) => async () => {
  const { home } = await newHome();
  await home.define([text(samples.ORDERS), text(samples.PSB)], { highKeys: ["f5f0f0f0"] });
  await home.load("ORD", text(samples.RECORDS, "orders.jsonl"));
  const close = async () => {
    await home.rebuild();
    await home.close();
  };
  return { close, ...(await parser(home)) };
};

const loading = (name, sample) =>
  onOrders(async (home) => ({
    samples: [await sample(home)],
    read: (input) => home.load("ORD", text(input, name), { copy: false }),
  }));

/** Most changes to a continued card only move its mark, so statements are mutated and then laid out. */
const statementsOf = (source) => source.replace(/ +X\n +/g, "").replace(/^ +(\w+) +/gm, "$1 ");
const asCards = (input) => cards(...`${input}`.split("\n").filter(Boolean));

async function defineAndFill(input) {
  const { definitions } = await checkDefinitions([text(input)]);
  await inNewHome(async (home) => {
    await home.define([text(input)]);
    const stored = definitions.filter(({ access }) => !/INDEX|LOGICAL/.test(access)).reverse();
    for (const { name } of stored) await home.load(name, text(""));
    for (const { name } of stored) {
      await home.workload(name, { updates: 6, seed: 1 });
      await whole(home.unload(name, { format: "jsonl" }));
    }
  });
}

/** Each command of the deck with its continuation. */
const commandsOf = (deck) =>
  deck
    .trim()
    .split(/(?<!-)\n/)
    .map((command) => `${command}\n`);

const userRecord = (code, data) =>
  Buffer.from([0, 9 + data.length, 0, 0, code, 0, 5, 0, data.length, ...data]);

export const PARSERS = {
  "assembler cards": () => ({
    weight: 2,
    samples: [...samples.DBDS, samples.PSB],
    read: (input) => checkDefinitions([text(input)]),
  }),
  DBD: () => ({
    samples: [...samples.DBDS, Object.values(bankDbds({ access: ["HDAM", "HDAM"] })).join("")].map(
      statementsOf,
    ),
    read: (input) => defineAndFill(asCards(input)),
  }),
  PSB: onOrders((home) => ({
    samples: [statementsOf(samples.PSB)],
    async read(input) {
      await home.define([text(asCards(input))]);
      await home.dli("ORDPSB", text(`${call("GU")}\nS 1 1 1 1 1           2\n${call("GN")}\n`));
    },
  })),
  copybook: onOrders((home) => ({
    samples: [samples.COPYBOOK],
    async read(input) {
      await home.map("ORD", "ORDER", text(input));
      await whole(home.unload("ORD", { format: "csv", segment: "ORDER" }));
    },
  })),
  JCL: () => ({
    weight: 5,
    samples: [samples.JCL],
    read: (input) => runJob(text(input), { check: true }),
  }),
  "control statements": () => ({
    weight: 10,
    samples: samples.UTILITIES,
    read: (input) => runJob(text(input), { check: true }),
  }),
  "DBRC deck": onOrders(async (home) => {
    await home.dbrc(text(EVERY_RECORD));
    return {
      weight: 3,
      samples: [...samples.DBRC_DECKS, ...commandsOf(EVERY_RECORD.replaceAll("PAY", "FEE"))],
      read: (input) => home.dbrc(text(input)),
      close: () => listed(home),
    };
  }),
  "whole DBRC deck": () => ({
    weight: 0.25,
    samples: [`${EVERY_RECORD}LIST.RECON\n`],
    read: (input) => inNewHome((home) => home.dbrc(text(input))),
  }),
  "RECON listing": async () => ({
    weight: 0.5,
    samples: [await inNewHome((home) => home.dbrc(text(EVERY_RECORD)).then(() => listed(home)))],
    read: (input) => inNewHome((home) => home.importRecon(text(input)).then(() => listed(home))),
  }),
  "DFSDDLT0 deck": onOrders((home) => ({
    samples: [samples.CALLS],
    read: (input) => home.dli("ORDPSB", text(input)),
  })),
  SSA: onOrders(async (home) => {
    const program = await home.schedule("ORDPSB");
    const ebcdic = (input) => codePage("cp1047").encode(input.toString("latin1"));
    return {
      weight: 5,
      samples: samples.SSAS,
      read: (input) => program.unit((pcbs) => pcbs.get().gu(ebcdic(input))),
      close: () => program.end(),
    };
  }),
  DFSHALDB: onOrders((home) => ({
    samples: ["HALDB PCB=(1,ORD01,NUM=2)\nHALDB PCB=(2,ORD02)\n"],
    read: (input) => {
      const job = `//S EXEC PGM=DFSDDLT0,PARM=ORDPSB\n//SYSIN DD *\n${call("GN")}\n//DFSHALDB DD DSN=A\n`;
      return runJob(text(job), { home, dd: { DFSHALDB: text(input) } });
    },
  })),
  "operator command": onOrders((home) => ({
    weight: 3,
    samples: samples.OPERATOR_COMMANDS,
    read: (input) => home.command(input.toString()),
  })),
  ...Object.fromEntries(
    Object.entries(samples.POOL_MEMBERS).map(([name, member]) => [
      `member ${name}`,
      onOrders(async (home) => ({
        routine: await home.registerRoutine("HELLO", text("export const exit = () => 0;")),
        samples: [member],
        async read(input) {
          await home.definePools([text(input, name)]);
          if (name === "DFSDF000")
            await home.command("UPD POOL TYPE(DBAS) SECTION(OSAMBIG,VSAMBIG)");
          await home.command("/DIS POOL DBAS");
        },
      })),
    ]),
  ),
  async "user header"() {
    const { home } = await shopHome("HDAM");
    const userHeader = ["SEGCODE", "HDRLEN", "SEGDATSZ"];
    return {
      samples: [Buffer.concat([userRecord(1, storeData(1)), userRecord(2, variable(9, 1))])],
      read: (input) => home.reload("SHOP", text(input), { userHeader }),
    };
  },
  CSV: loading("ORDER.csv", (home) =>
    whole(home.unload("ORD", { format: "csv", segment: "ORDER" })),
  ),
  "JSON Lines": loading("orders.jsonl", () => samples.RECORDS),
  "HD unload": loading("orders.unload", (home) => whole(home.unload("ORD", { format: "hd" }))),
  "change feed": onOrders((home) => ({
    weight: 2,
    samples: [samples.FEED],
    read: (input) => collect(home.apply("ORD", text(input))),
  })),
  scenario: () => ({
    samples: [samples.SCENARIO],
    read: (input) => parseScenario(input.toString(), "scenario.yaml"),
  }),
  policy: onOrders((home) => ({
    samples: [samples.POLICY],
    read: (input) => home.diagnose("ORD", { policy: text(input) }),
  })),
  "time stamp": () => ({
    weight: 10,
    samples: ["2021.140 08:15:02.123456 -07:00", "211400815021", "2021-05-20T08:15:02.5+02:00"],
    read: (input) => parseImsTime(input.toString()) ?? parseIsoTime(input.toString()),
  }),
  moment: onOrders((home) => ({
    weight: 2,
    samples: ["@3", "before:load-2", "after:define-1", "2021.140 08:15", "2021-05-20T08:15:02Z"],
    read: (input) => home.recon({ at: input.toString() }),
  })),
  "log URL": () => ({
    weight: 10,
    samples: samples.LOG_URLS,
    // Only parsed: nothing is connected to or opened.
    read(input) {
      const { backend, url, password } = parseLogUrl(input.toString());
      if (backend === "esdb") parseEsdbUrl(url, password);
    },
  }),
  "log export": onOrders(async (home) => ({
    weight: 2,
    samples: [await whole((await home.exportLog()).content)],
    read: (input) => collect(readExport([input], "export")),
  })),
};
