/** A short history that writes every type of event, on every organization that can be stored. */
import { expect } from "vitest";
import { systemClock } from "../../src/ports/clock.js";
import { done, EVERY_RECORD, homeWith, listed, PAY } from "../dbrc/decks.js";
import { bankDbds, bankHome, change, use } from "../support/bank.js";
import { dbd, shopDbd, shopIndexDbd, storeData } from "../support/dbds.js";
import { loadFile, reopen, text } from "../support/homes.js";
import { failingFiles, numbers } from "../system/two-databases.js";

const BANK = { access: ["PHDAM", "PHIDAM"], pairing: "none" };

const SECOND_THOUGHTS = `
CHANGE.RECON TIMEZIN(%SYS)
INIT.DB DBD(TMP)
CHANGE.DB DBD(TMP) SHARELVL(2) TYPEFP
CHANGE.DB DBD(TMP) TYPEIMS
INIT.DBDS DBD(TMP) DDN(T1) DSN(TMP.T1) REUSE
CHANGE.DBDS DBD(TMP) DDN(T1) DSN(TMP.T2) GENMAX(5) ICON RECOV
CHANGE.DBDS DBD(TMP) DDN(T1) ICOFF NORECOV
INIT.IC DBD(TMP) DDN(T1) ICDSN(TMP.FREE)
DELETE.IC DBD(TMP) DDN(T1) ICDSN(TMP.FREE)
CHANGE.DBDS DBD(TMP) DDN(T1) NOREUSE
NOTIFY.IC DBD(TMP) DDN(T1) ICDSN(TMP.IC1) RUNTIME(22001) CIC
CHANGE.IC DBD(TMP) DDN(T1) RECTIME(22001) STOPTIME(2200101) ICDSN(TMP.IC2) INVALID
CHANGE.IC DBD(TMP) DDN(T1) RECTIME(22001) VALID
NOTIFY.REORG DBD(TMP) DDN(T1) RUNTIME(22002)
DELETE.REORG DBD(TMP) DDN(T1) RECTIME(22002)
NOTIFY.RECOV DBD(TMP) DDN(T1) RUNTIME(22003)
DELETE.RECOV DBD(TMP) DDN(T1) RECTIME(22003)
NOTIFY.PRILOG STARTIME(22004) SSID(IMSC) DSN(LOG.T) RUNTIME(22005)
NOTIFY.ALLOC DBD(TMP) DDN(T1) ALLTIME(2200401) STARTIME(22004)
DELETE.ALLOC DBD(TMP) DDN(T1) RECTIME(2200401)
CHANGE.PRILOG STARTIME(22004) ERROR
CHANGE.PRILOG STARTIME(22004) NORMAL
CHANGE.PRILOG STARTIME(22004) DSSTART(22004) DSN(LOG.U)
DELETE.LOG STARTIME(22004)
INIT.CAGRP GRPNAME(TMPCA) GRPMAX(3) REUSE GRPMEM((TMP,T1))
INIT.CA GRPNAME(TMPCA) CADSN(TMP.CA.FREE)
DELETE.CA GRPNAME(TMPCA) CADSN(TMP.CA.FREE)
CHANGE.CAGRP GRPNAME(TMPCA) GRPMAX(4) NOREUSE
NOTIFY.CA GRPNAME(TMPCA) CADSN(TMP.CA1) STOPTIME(22006) RUNTIME(2200601)
CHANGE.CA GRPNAME(TMPCA) RECTIME(22006) CADSN(TMP.CA2) INVALID
CHANGE.CA GRPNAME(TMPCA) RECTIME(22006) VALID
DELETE.CA GRPNAME(TMPCA) RECTIME(22006)
DELETE.CAGRP GRPNAME(TMPCA)
INIT.DBDSGRP GRPNAME(TMPGRP) MEMBERS((TMP,T1))
CHANGE.DBDSGRP GRPNAME(TMPGRP) ADDMEM((PAY,PAY1))
CHANGE.DBDSGRP GRPNAME(TMPGRP) DELMEM((TMP,T1))
DELETE.DBDSGRP GRPNAME(TMPGRP)
INIT.DB DBD(HELD)
NOTIFY.SUBSYS SSID(IMSC) HOLDS((HELD,UP)) ABNORMAL
CHANGE.SUBSYS SSID(IMSC) STARTRCV
CHANGE.SUBSYS SSID(IMSC) ENDRECOV
CHANGE.DB DBD(FAST) NOBACK SSID(IMSB) READOFF
DELETE.IC DBD(TMP) DDN(T1) RECTIME(22001)
DELETE.DBDS DBD(TMP) DDN(T1)
DELETE.DB DBD(TMP)
CHANGE.DB DBD(CUSTOMER) OLRNOCAP
CHANGE.PART DBD(CUSTOMER) PART(CUST1) DSNPREFX(NEW.CUST) FSPF(20) KEYSTRNG('N')
INIT.DB DBD(CHOSEN) TYPHALDB
CHANGE.DB DBD(CHOSEN) PARTSEL(IHCPSEL0)
NOTIFY.REORG ${PAY} RUNTIME(22010) ONLINE
NOTIFY.REORG ${PAY} RUNTIME(22010) ONLINE STOPTIME(22011)
NOTIFY.SUBSYS SSID(IMSD)
DELETE.SUBSYS SSID(IMSD)
`;

const SQUEEZED = dbd(
  "DBD NAME=NOTES,ACCESS=(HDAM,VSAM),RMNAME=(DIVIDE,2,3)",
  "DATASET DD1=NOTES1,SIZE=512",
  "SEGM NAME=NOTE,PARENT=0,BYTES=40,COMPRTN=(SQUEEZE,DATA)",
  "FIELD NAME=(NOTENO,SEQ,U),START=1,BYTES=4,TYPE=C",
);

const PSB = `\
         PCB   TYPE=DB,DBDNAME=NOTES,PROCOPT=A,KEYLEN=4
         SENSEG NAME=NOTE,PARENT=0
         PSBGEN LANG=COBOL,PSBNAME=NOTEPGM
`;

const COPYBOOK = `\
       01  NOTE.
           05  NOTE-NO    PIC X(4).
           05  NOTE-TEXT  PIC X(36).
`;

const stores = (count) => loadFile(numbers(0, count).map((key) => ["STORE", storeData(key)]));

async function relationships(home) {
  await home.define([text(bankDbds(BANK).LOANDB.replace("SRCH=CODE", "SRCH=CODE,NULLVAL=0"))]);
  await home.reorganize("LOANDB", { partition: "LOANLOW", readOnly: true });
  await use(home, "customers");
  await home.update("LOANDB", [change("LOANDB", "delete", [1])]);
}

async function routines(home) {
  await home.registerRoutine("DIVIDE", "examples/routines/division.js");
  await home.registerRoutine("SQUEEZE", "examples/routines/run-length.js");
  await home.define([text(SQUEEZED), text(PSB)]);
  await home.map("NOTES", "NOTE", text(COPYBOOK));
  const note = (number) => Buffer.alloc(40, 0x40).fill(0xf0 + number, 0, 4 + number);
  await home.load("NOTES", loadFile(numbers(0, 10).map((number) => ["NOTE", note(number)])));
  await home.workload("NOTES", { updates: 6 });
}

async function utilities(home, db) {
  await home.load(db, stores(12));
  const { position } = await home.workload(db, { updates: 40 });
  await home.accumulate(db);
  const meanwhile = () => home.workload(db, { updates: 10, seed: 2 });
  await home.reorganize(db, { meanwhile });
  await home.backOut((await home.workload(db, { updates: 5, seed: 3 })).job);
  await home.recover(db, { to: `@${position}` });
}

async function restructuring(home) {
  await home.resetBitmaps("SHOP", [100]);
  await home.diagnose("SHOP");
  await home.reorganize("SHOP", { takeover: "no" });
  await home.reorganize("SHOP", { takeover: "delay" });
  await home.restartReorganization("SHOP");
  await home.convert("SHOP", { count: 2 });
  await home.maintain("SHOP", { count: 3 });
  await home.maintain("SHOP", { count: 2 });
  await home.load("SHOP", stores(60));
}

async function ownReorganization(home, between) {
  const [{ name }] = (await home.reconOf("SHOP")).partitions;
  between.units = async () => {
    between.units = undefined;
    await home.command(`UPDATE OLREORG NAME(${name}) SET(RATE(90))`);
    between.ended = home.command(`TERMINATE OLREORG NAME(${name})`);
  };
  await home.command(`INIT OLREORG NAME(${name}) SET(RATE(50))`);
  await between.ended;
  await home.command(`INIT OLREORG NAME(${name})`);
}

async function failure(home, disk) {
  await home.session.releaseWriter();
  disk.fault = { dataSet: "LIST.A", operation: "read" };
  await expect(home.workload("LIST", { updates: 5 })).rejects.toThrow("DFS0730I");
  disk.fault = undefined;
  await home.recover("LIST");
}

async function recon(home) {
  const other = await homeWith(`INIT.DB DBD(AFAR) TYPHALDB
INIT.PART DBD(AFAR) PART(AFAR1) DSNPREFX(A.FAR)
INIT.PART DBD(AFAR) PART(AFAR2) DSNPREFX(A.FAR) KEYSTRNG('A')
DELETE.PART DBD(AFAR) PART(AFAR2)
INIT.DB DBD(ALONE)`);
  const listing = await listed(other, "LIST.DB ALL DBDS");
  await home.importRecon(text(listing.replace(/(DBD=ALONE.*\n)/, "$1  DBORG=HIDAM  DSORG=OSAM\n")));
  await done(
    home,
    EVERY_RECORD.replace("INIT.RECON", "CHANGE.RECON").replace("(EST)\n", "(%SYS)\n"),
  );
  await done(home, SECOND_THOUGHTS);
}

/** Gives the directory of a closed home. */
export async function writeEveryEvent() {
  const rows = {
    LOANDB: [1, 6].map((loan) => ["LOAN", loan, loan]),
    CUSTDB: [
      ["CUSTOMER", 1, 2, 3],
      ["BORROW", 1, 50],
      ["PAYMENT", 1, 9],
      ["CUSTOMER", 7, 4, 3],
    ],
  };
  const { directory, home: first } = await bankHome(BANK, rows);
  await first.close();
  const [disk, between] = [failingFiles(), {}];
  const clock = { now: systemClock.now, sleep: (ms) => between.units?.() ?? systemClock.sleep(ms) };
  const home = reopen(directory, { files: disk.files, clock });
  const sources = [shopDbd("HIDAM"), shopIndexDbd(), shopDbd("HISAM", { name: "LIST" })];
  await home.define(sources.map((source) => text(source)));
  await home.define([text(shopDbd("HDAM", { name: "HEAP" }))]);
  // Enough wear that another space search or randomizer would put some segment elsewhere.
  await home.load("HEAP", stores(500));
  await home.workload("HEAP", { updates: 1500 });
  await home.reorganize("HEAP");
  await home.workload("HEAP", { updates: 1500, seed: 2 });
  await relationships(home);
  await routines(home);
  for (const db of ["SHOP", "LIST"]) await utilities(home, db);
  await restructuring(home);
  await ownReorganization(home, between);
  await failure(home, disk);
  await recon(home);
  await home.close();
  return directory;
}
