/** Sound input for each parser, with as much of its grammar as fits. */
import { call, continued, data } from "../dli/decks.js";
import { cards, dbd, shopDbd } from "../support/dbds.js";

const lines = (...all) => `${all.flat().join("\n")}\n`;

export const ORDERS = dbd(
  "DBD NAME=ORD,ACCESS=(PHIDAM,OSAM),ENCODING=CP1047",
  "SEGM NAME=ORDER,PARENT=0,BYTES=24,POINTER=TWINBWD",
  "FIELD NAME=(NO,SEQ,U),START=1,BYTES=4,TYPE=C",
  "FIELD NAME=PRICE,START=5,BYTES=4,TYPE=P,DATATYPE=DECIMAL(7,2)",
  "FIELD NAME=COUNT,START=9,BYTES=4,TYPE=F",
  "FIELD EXTERNALNAME=BINS,START=13,BYTES=8,DATATYPE=ARRAY,MINOCCURS=2,MAXOCCURS=2",
  "FIELD EXTERNALNAME=BIN,PARENT=BINS,RELSTART=1,BYTES=4,DATATYPE=DECIMAL(4,1)",
  "DFSMARSH INTERNALTYPECONVERTER=ZONEDDECIMAL,ISSIGNED=N",
  "SEGM NAME=NOTE,PARENT=ORDER,BYTES=(40,4),RULES=(,LAST)",
  "FIELD NAME=TEXT,START=3,BYTES=24,TYPE=C",
);

export const DBDS = [
  ORDERS,
  ...["HDAM", "PHDAM", "HISAM"].map((access) => shopDbd(access)),
  dbd(
    "DBD NAME=PARTS,ACCESS=(HDAM,VSAM),RMNAME=(DFSHDC40,2,9,900)",
    "PART DD1=PARTA1,SIZE=4096,ROOT=4",
    "PART DD1=PARTA2,SIZE=8192,ROOT=5,FRSPC=(2,20)",
    "SEGM NAME=PART,PARENT=0,BYTES=80",
    "FIELD NAME=(NO,SEQ,U),START=1,BYTES=4",
  ),
];

export const PSB = cards(
  "PCB TYPE=DB,DBDNAME=ORD,PROCOPT=AP,KEYLEN=4,POS=M,PCBNAME=ALL",
  "SENSEG NAME=ORDER,PARENT=0",
  "SENSEG NAME=NOTE,PARENT=ORDER,PROCOPT=GI",
  "PCB TYPE=DB,DBDNAME=ORD,PROCOPT=A,KEYLEN=4",
  "SENSEG NAME=ORDER,PARENT=0",
  "SENFLD NAME=NO,START=1",
  "SENFLD NAME=PRICE,START=9,REPL=N",
  "PSBGEN LANG=COBOL,PSBNAME=ORDPSB,CMPAT=YES",
  "END",
);

export const COPYBOOK = lines(
  `01 ORDER-RECORD.
    05 ORDER-NO PIC X(4) JUSTIFIED RIGHT.
       88 IS-FIRST VALUE '0001' THRU '0002'.
    05 PRICE PIC S9(5)V99 COMP-3.
    05 RAW REDEFINES PRICE PIC X(4).
    05 USED PIC S9(4) COMP SYNC.
    05 FILLER PIC S9 SIGN LEADING SEPARATE.
    05 BINS OCCURS 0 TO 3 TIMES DEPENDING ON USED.
       10 BIN PIC 9V9 OCCURS 2 INDEXED BY AT-BIN.`
    .split("\n")
    .map((line) => `       ${line}`),
);

export const CALLS = lines(
  "S 1 1 1 1 1    ORD",
  call("GU", "ORDER   (NO      >=0001)"),
  "E   01    ORDER    00040001",
  continued(call("GHU", "ORDER   *D-(NO      = 0001)")),
  call("", "NOTE    *F"),
  call("GHU", "ORDER"),
  call("DLET"),
  call("ISRT", "ORDER"),
  data("0001"),
  call("GN", "", "L   0003"),
  call("ROLB"),
  "T the end",
);

export const SSAS = [
  "ORDER   *D-(NO      >=0001&NO      <=0009|NO      EQ0005)",
  "ORDER   *C(0001)",
  "NOTE    *LQA ",
];

export const JCL = lines(
  "//NIGHT JOB (1),'O''NEIL',CLASS=A,COND=((4,LT),(9,EQ)),RESTART=ONE.RUN",
  "// SET DB=ORD,OUT=&DB..UNLOAD",
  "//UTIL PROC PROGRAM=DFSURGU0",
  "//RUN EXEC PGM=DFSRRC00,PARM='ULU,&PROGRAM,&DB'",
  "//DFSURGU1 DD DSN=&OUT(+1),DISP=(NEW,PASS),",
  "//  SPACE=(CYL,(5,1))",
  "// PEND",
  "//ONE EXEC UTIL,COND.RUN=(0,NE)",
  "//RUN.SYSPRINT DD SYSOUT=*",
  "// IF (ONE.RUN.RC <= 4 & NOT ABEND) | ABENDCC = U0999 THEN",
  "//TWO EXEC PGM=DFSURGL0,PARM=(&DB)",
  "//DFSUINPT DD DSN=*.ONE.RUN.DFSURGU1,DISP=OLD",
  "// ELSE",
  "//LIST EXEC DBRC",
  "//SYSIN DD DATA,DLM=$$,SYMBOLS=JCLONLY",
  " LIST.DB DBD(&DB)",
  "$$",
  "// ENDIF",
);

const step = (exec, dd, statements, others = "") =>
  lines(
    `//S EXEC PGM=${exec}`,
    others.split(" ").flatMap((name) => (name ? `//${name} DD DSN=SITE.${name}` : [])),
    `//${dd} DD *`,
    statements,
  );
const continuing = (command) => ` ${command.replaceAll(") ", ") -\n  ")}`;

export const UTILITIES = [
  ...[
    "REORG DBD(ORD) PARTITION(*) TAKEOVER(DELAY) PTRCHECK(Y) ICDYN(Y) IC1DSN(IC.&DDNAME.&GDG)",
    "REORG DBD(ORD) PARTITION(ORD01) PARTNUM(2) TAKEOVER.WINDOW(01:00,05:00) RESTART(AUTO)",
    "IMAGECOPY DBD(ORD) PARTLIST(ORD01,ORD02)",
  ].map((command) => step("HRFREORG", "HRFSYSIN", continuing(command))),
  ...[
    "ANALYZEPART DBD(ORD) PARTITION(*) PARTNUM(2) DBDPATT(****...) FIRSTPART(001) DSNPREF(A.B)",
    "CONVERT DBD(ORD) DSNPREF(P) PARTSIZE(9) ICHLQ(BK) ICTRLR(1) ICNUM(2) VOLALLO(1,20,20)",
    "MAINTAIN DBD(ORD) PARTITION(*) PARTNUM(3) ONLINE(Y)",
    "CHECK DBD(ORD) MINROOT(20) SPACE(0,2500) 4GBWARN(3000,3500) SPLIT(5,10) PTRHEAL(20,80)",
    "COPYDBRC DBD(ORD) DSNPREF(NEW.HLQ) DSNDBD(DBD) INCLIND(YES) TODD(OUT)",
    "BACKUPDBRC DBD(ORD) INCLIC(Y) TODD(OUT)",
    "REORGIND DBD(ORD) PARTITN(*)",
    "HALDBCOPY FROMDBD(ORD) TODBD(ALL)",
    "PSEXIT DBD(ORD) KEYLEN(2) KEYOFF(1) PSNAME(IHCPSEL0)",
    "RUN PGM(IHCUDFSH) DBD(ORD) PCB(1)",
  ].map((command) => step("IHCHALDB", "IHCSYSIN", continuing(command), "OUT KEYS")),
  ...[
    [" SORT=YES SEARCH=-2 CHKTRAIL=YES,ERROR", " CHKEMPTYUL=YES,WARN,2 LPART=(ORD01,2)"],
    [" SEQERROR=SAVE,1 BMSETDSG=(*,24)", " USERHDR=SEGCODE,HDRLEN,SEGKEY"],
  ].map((each) => step("HPSRRC00,PARM='ULU,DFSURGL0,ORD'", "FRRIN", each, "DFSUINPT")),
  step("HPSBRSET,PARM='ORD,DBRC=Y'", "HPSIN", ["BMSETPART=(ORD01)", "BMSETDSG=(NO,24)"]),
  step(
    "FABSMAIN",
    "CTL",
    ["ORD                0000011  004", " ORD02             0000021"],
    "SORTIN",
  ),
  step("SORT", "SYSIN", " SORT FIELDS=(52,10,CH,A),FILSZ=E1000", "SORTIN SORTOUT"),
  step("DFSUDMP0", "SYSIN", "D1 ORD01    ORD01A   OUT", "OUT"),
  step("DFSURDB0", "SYSIN", "S  ORD01    ORD01A"),
  step("DFSUCUM0", "SYSIN", "DB0ORD01"),
  step("DFSURPR0", "SYSIN", ["DBR=ORD,OTHER", "OPTIONS=(NOPUNCH,STAT)"]),
  step("DFSUPNT0", "SYSIN", "ORD01"),
  step("DFSPREC0,PARM=ORD", "SYSIN", "PARTITION=ORD01,RECOVTYP=ILE"),
  step("DFSURGU0,PARM=ORD", "SYSIN", "PARTITION=ORD01,NUMBER=2", "DFSURGU1"),
  step("DFSBBO00,PARM=ORDPSB", "SYSIN", "READBACK", "IMSLOGR"),
];

export const DBRC_DECKS = [
  lines(
    "INIT.PART DBD(ORD) PART(ORD03) DSNPREFX(T.ORD) KEYSTRNG('7000') -",
    "  BLOCKSZE(1024) FBFF(5) FSPF(10) GENMAX(3) RECOVPD(7) /* new */",
    "CHANGE.PART DBD(ORD) PART(ORD03) KEYSTRNG(X'F8F0F0F0')",
    "DELETE.PART DBD(ORD) PART(ORD03)",
  ),
  lines(
    "GENJCL.RECOV DBD(ORD01) DDN(ORD01A)",
    "GENJCL.IC DBD(ORD) COPIES(2) ONEJOB",
    "LIST.HISTORY DBD(ORD) FROMTIME('2021.140 08:15:02.123456 -07:00')",
    "LIST.LOG ALL",
  ),
];

export const OPERATOR_COMMANDS = [
  "/DBR DB ORD01,ORD02 NOFEOV",
  "/STA DB ORD01 ORD02 ACCESS=UP",
  "/DIS DB ALL",
  "/DIS POOL DBAS",
  "/DIA SNAP DB(ORD) SHOW(ALL) OPTION(DISPLAY,LIMIT(2))",
  "/RMLIST DBRC='DB DBD(ORD)'.",
  "QRY OLREORG NAME(*) SHOW(ALL)",
  "QUERY POOL TYPE(DBAS) SUBTYPE(OSAM,VSAM) SIZE(4096) SHOW(ALL)",
  "QRY USEREXIT TYPE(*) SHOW(CALLS)",
];

export const POOL_MEMBERS = {
  DFSVSM00: lines("IOBF=(4K,20,N,N,HOT)", "DBD=ORD01(A,HOT)", "POOLID=V1", "VSRBF=4096,30,I"),
  DFSDF000: lines(
    ["<SECTION=OSAMBIG>", "IOBF=(4K,20) /* more */", "<SECTION=VSAMBIG>"],
    ["POOLID=(V1,VSRBF=(4096,10,D),", "  VSRBF=(4096,40,I))", "DBD=(ORD01,X,V1)"],
    ["<SECTION=USER_EXITS>", "EXITDEF=(TYPE=INITTERM,EXITS=(HELLO))"],
  ),
};

const ORDER = '"segment":"ORDER"';
export const FEED = lines(
  `{"op":"insert","path":[],${ORDER},"fields":{"NO":"0009","PRICE":"4.50","COUNT":7}}`,
  `{"op":"insert","path":[{${ORDER},"value":"0009"}],"segment":"NOTE","data":"0004c1c2"}`,
  `{"op":"replace","path":[{${ORDER},"key":"f0f0f0f9"},{"segment":"NOTE","twin":0}],"fields":{"TEXT":"A"}}`,
  `{"op":"delete","path":[{${ORDER},"key":"f0f0f0f9"}]}`,
  '{"op":"commit"}',
);

export const RECORDS = lines(
  `{${ORDER},"fields":{"NO":"0001","PRICE":"-4.50","COUNT":"12"}}`,
  '{"segment":"NOTE","data":"0004c1c2"}',
  `{${ORDER},"fields":{"NO":"6000","PRICE":"0.07"}}`,
);

export const SCENARIO = `name: A lost copy
database: ORD
start: empty
steps:
  - define: [orders.dbd]
  - load: { file: orders.csv, copy: true }
  - workload: &many 200
  - reorganize: { workload: *many }
  - dbrc: |
      LIST.RECON
  - lose: newest copy
  - simulate:
      expect: { verified: true, logs: 2 }
`;

export const POLICY = `policies:
  orders:
    databases: [ORD]
    minBlocks: 1
    reorganize: { splitSegmentPercent: 2, daysSinceReorganization: 90 }
  others:
    types: [HDAM, PHDAM]
    warn:
      rootsAwayPercent: 20
`;

export const LOG_URLS = [
  "postgres://dba:secret@db.example:5432/ims?schema=prod&sslmode=require",
  "esdb://admin:se%40ret@one.example:2113,two.example:2113?tls=false",
  "sqlite:logs/log.sqlite",
];
