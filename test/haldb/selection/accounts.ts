import { codePage } from "../../../src/formats/text/code-page.js";
import { cards, dbd } from "../../support/dbds.js";
import { loadFile, newHome, text } from "../../support/homes.js";

export const ebcdic = (value) => Buffer.from(codePage().encode(value));

/** The key is three digits and a state. */
export const accountDbd = (access) =>
  dbd(
    `DBD NAME=ACCT,ACCESS=${access}${access.endsWith("HDAM") ? ",RMNAME=(DFSHDC40,2,9)" : ""}`,
    ...(access.startsWith("P") ? [] : ["DATASET DD1=ACCT1"]),
    "SEGM NAME=ACCOUNT,PARENT=0,BYTES=8",
    "FIELD NAME=(ACCTNO,SEQ,U),START=1,BYTES=5,TYPE=C",
    "SEGM NAME=NOTE,PARENT=ACCOUNT,BYTES=4",
  );

export const psb = (name, ...procopts) =>
  text(
    cards(
      ...procopts.flatMap((procopt, at) => [
        `PCB TYPE=DB,DBDNAME=ACCT,KEYLEN=5,PROCOPT=${procopt},PCBNAME=PCB${at + 1}`,
        "SENSEG NAME=ACCOUNT,PARENT=0",
        "SENSEG NAME=NOTE,PARENT=ACCOUNT",
      ]),
      `PSBGEN PSBNAME=${name},LANG=COBOL`,
      "END",
    ),
  );

export const KEYS = ["110TX", "240AL", "250NY", "440CA", "450WY", "610AZ", "810NY"];

export const accounts = (keys = KEYS) =>
  loadFile(
    keys.flatMap((key) => [
      ["ACCOUNT", ebcdic(key.padEnd(8))],
      ["NOTE", ebcdic("note")],
    ]),
  );

export const BY_STATE = ["003;002;CA", "003;002;N", "003;002;WY"];
export const BY_NUMBER = ["200", "400", "600", "800", "900"];

/** Partitions ACCT1, ACCT2 and so on. Strings with a semicolon go to IHCPSEL0. */
export async function registered(strings, access = "PHIDAM") {
  const made = await newHome();
  await made.home.define([text(accountDbd(access)), psb("USE", "A", "A"), psb("FILL", "L")], {
    register: false,
  });
  const deck = [
    `INIT.DB DBD(ACCT) TYPHALDB ${strings[0].includes(";") ? "PARTSEL(IHCPSEL0)" : ""}`,
    ...strings.map(
      (key, at) => `INIT.PART DBD(ACCT) PART(ACCT${at + 1}) DSNPREFX(A) KEYSTRNG('${key}')`,
    ),
  ];
  const { commands } = await made.home.dbrc(text(deck.join("\n")));
  return { ...made, commands };
}

export async function loaded(strings, access) {
  const made = await registered(strings, access);
  await made.home.load("ACCT", accounts());
  return made;
}

export const account = (value, operator = "= ") => `ACCOUNT (ACCTNO  ${operator}${value})`;

export async function calling(home, name, options, work) {
  const program = await home.schedule(name, options);
  try {
    return await program.unit(work);
  } finally {
    await program.end();
  }
}

export function rootsSeen(pcb) {
  const keys = [];
  for (let got = pcb.gn("ACCOUNT"); got.status === "  "; got = pcb.gn("ACCOUNT"))
    keys.push(codePage().decode(got.keyFeedback));
  return keys;
}

export async function spread(home, db = "ACCT") {
  const { findings, partitions } = await home.check(db);
  return findings.length > 0 ? findings : partitions.map(({ statistics }) => statistics.records);
}
