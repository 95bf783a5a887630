import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Flow } from "../../src/formats/jcl/job.js";
import { readJobs } from "../../src/formats/jcl/read-jobs.js";
import { readCards } from "../../src/formats/text/cards.js";
import { STANDARD_PROCEDURES } from "../../src/jobs/procedures.js";

const read = (...cards) => readJobs(readCards(cards.join("\n"), "job"), STANDARD_PROCEDURES).jobs;
const spelled = ({ source }) =>
  source.cards?.map(({ text }) => text).join("|") ?? source.dsn ?? source.kind;
const steps = (...cards) =>
  read(...cards)
    .flatMap((job) => job.steps)
    .map(({ name, program, parm, dds }) =>
      [
        name,
        program,
        parm,
        ...[...dds].map(([dd, parts]) => `${dd}=${parts.map(spelled).join("+")}`),
      ]
        .filter(Boolean)
        .join(" "),
    );
const numbered = (card, mark = " ") => `${card.padEnd(71)}${mark}00000100`;

const PROCEDURE = [
  "//P PROC A=ONE,B=",
  "//X EXEC PGM=&A,PARM='&B.Z'",
  "//IN DD DSN=FIRST,DISP=SHR",
  "//   DD DSN=SECOND",
  "//Y EXEC PGM=TWO,PARM=OWN",
  "//BACK DD DSN=*.X.IN",
  "// PEND",
];

describe("a job is read", () => {
  it.each([
    [
      "with comments and JES cards",
      ["//J JOB ,'A B' it's", "/*JOBPARM S=*", "//* x", "//S EXEC PGM=A  B=C"],
      ["S A"],
    ],
    [
      "with continuations",
      ["//S EXEC PGM=A, first", "//* between", "//  PARM=(B,'C D',", "//   E)"],
      ["S A B,C D,E"],
    ],
    ["with sequence numbers", [numbered("//S EXEC PGM=A,", "X"), numbered("// PARM=B")], ["S A B"]],
    [
      "with a mark right after a comma",
      [`//S EXEC ${"PGM=A,".padStart(62)}X`, "// PARM=B"],
      ["S A B"],
    ],
    ["with a continued comment", [numbered("//S EXEC PGM=A one", "X"), "//   two"], ["S A"]],
    [
      "with a continued quote",
      [`//S EXEC ${"PGM=A,PARM='it''".padStart(62)}`, `//${" ".repeat(13)}s'`],
      ["S A it's"],
    ],
    ["with a long line", [`//S EXEC PGM=A,PARM=${"B".repeat(70)}`], [`S A ${"B".repeat(70)}`]],
    [
      "with symbols",
      ["// SET A=X,B='&A.Y'", "//S EXEC PGM=&B", "//D DD DSN=&A..&B", "//T DD DSN=&&A"],
      ["S XY D=X.XY T=&A"],
    ],
    [
      "with data",
      ["//S EXEC PGM=A", "//D DD *", "1", "// DD DATA,DLM=$$", "//2", "/*", "$$", "3"],
      ["S A D=1+//2|/* SYSIN=3"],
    ],
    [
      "with symbols in data",
      ["// SET A=X", "//S EXEC PGM=A", "//D DD *,SYMBOLS=JCLONLY", "&A &B", "//E DD *", "&A"],
      ["S A D=X &B E=&A"],
    ],
    [
      "with DDNAME",
      ["//S EXEC PGM=A", "//D DD DDNAME=E", "//F DD DDNAME=G", "//E DD *", "1"],
      ["S A D=1 F=dummy"],
    ],
    [
      "with a procedure",
      [...PROCEDURE, "//S EXEC P,B=Y"],
      ["S.X ONE YZ IN=FIRST+SECOND", "S.Y TWO OWN BACK=FIRST"],
    ],
    [
      "with overrides",
      [
        ...PROCEDURE,
        "//S EXEC PROC=P,PARM.Y=NEW",
        "//IN DD DISP=OLD",
        "// DD DSN=OTHER",
        "//Y.MORE DD DUMMY",
        "//LAST DD SYSOUT=*",
      ],
      ["S.X ONE Z IN=FIRST+OTHER", "S.Y TWO NEW BACK=FIRST MORE=dummy LAST=sysout"],
    ],
    [
      "with a PARM for a whole procedure",
      [...PROCEDURE, "//S EXEC P,PARM=ALL"],
      ["S.X ONE ALL IN=FIRST+SECOND", "S.Y TWO BACK=FIRST"],
    ],
    [
      "with a standard procedure",
      ["//S EXEC DLIBATCH,MBR=M,PSB=P,DBRC=Y", "//G.SYSIN DD *", "1"],
      ["S DFSRRC00 DLI,M,P SYSIN=1"],
    ],
    [
      "among others",
      ["//A JOB", "//S EXEC PGM=A", "//", "//B JOB", "//S EXEC PGM=B"],
      ["S A", "S B"],
    ],
  ])("%s", (_, cards, expected) => expect(steps(...cards)).toEqual(expected));

  it.each([
    [["//S EXEC PGM=A,REGOIN=4M"], /^job:1:.*did you mean REGION/],
    [["//S EXEC PGM=A", "//D DD DSN=A,DISP=SRH"], /^job:2:.*did you mean SHR/],
    [["//S EXEC PGM=A, REGION=4M", "//D DD DUMMY"], /^job:1:.*no card continues/],
    [["//S EXEC PGM=A", "//  PARM=B"], /^job:2:.*a comma/],
    [["//S EXEC PGM=A,PARM='B"], /never closed/],
    [["//S EXEC PGM=A,PARM=(B"], /brackets/],
    [["//S EXCE PGM=A"], /did you mean EXEC/],
    [["//S EXEC DBDGNE"], /did you mean DBDGEN/],
    [["//S EXEC DBDGEN,MRB=A"], /did you mean MBR/],
    [["//S EXEC DBDGEN", "//Z.SYSIN DD *"], /^job:2:.*no step Z/],
    [["//ONE EXEC PGM=A", "//S EXEC PGM=A,COND=(0,NE,OEN)"], /did you mean ONE/],
    [["//S EXEC PGM=A,COND=(0,XX)"], /is no test/],
    [["// IF RC = 0 THEN", "//S EXEC PGM=A"], /^job:1:.*ENDIF/],
    [["// IF RC = THEN", "// ENDIF"], /with a number/],
    [["//P PROC", "//S EXEC P", "// PEND", "//S EXEC P"], /call itself/],
    [["//S EXEC PGM=A", "//D DD DUMMY", "//D DD DUMMY"], /^job:3:.*repeated/],
    [
      ["//S EXEC PGM=A", "//SYSIN DD *", " A", "/* comment */", " B"],
      /^job:5:.*ended the data early/,
    ],
    [["// INCLUDE MEMBER=A"], /reads a library/],
    [["//S EXEC PGM=A", "//", "//T EXEC PGM=B"], /^job:3:.*ended the job/],
  ])("or refused: %j", (cards, message) => expect(() => read(...cards)).toThrow(message));

  it("or refused with a place, however it is mistyped", () => {
    const source = [
      "//J JOB 1,COND=(8,LE)",
      ...PROCEDURE,
      "//S EXEC P,COND.Y=((4,LT,X),EVEN)",
      "//X.IN DD *",
      "A",
    ]
      .concat("// IF (S.X.RC > 4 | ¬ABEND) THEN", "//T EXEC DBRC", "// ELSE", "// ENDIF")
      .join("\n");
    expect(steps(source)).toHaveLength(3);
    const slip = fc.tuple(fc.nat(source.length), fc.nat(4), fc.constantFrom("", ..."(),'=&.* \n/"));
    fc.assert(
      fc.property(fc.array(slip, { minLength: 1, maxLength: 3 }), (slips) => {
        try {
          read(
            slips.reduce(
              (so, [at, cut, put]) => so.slice(0, at) + put + so.slice(at + cut),
              source,
            ),
          );
        } catch (error) {
          expect(error.message).toMatch(/^job:\d+:\d+: .+; .+/);
        }
      }),
      { numRuns: 1500 },
    );
  });
});

/** The steps that run, where each ends as its PARM says. */
function ran(...cards) {
  const [job] = read(...cards);
  const flow = new Flow(job);
  return job.steps
    .filter((step) => {
      if (flow.reasonToSkip(step)) return false;
      const { name, parm } = step;
      flow.ended({
        name,
        returnCode: Number(parm) || 0,
        abend: parm[0] === "U" ? parm : undefined,
      });
      return true;
    })
    .map(({ name }) => name)
    .join("");
}
const step = (name, more = "PARM=0") => `//${name} EXEC PGM=X,${more}`;
const choice = (condition) => [
  `// IF ${condition} THEN`,
  step("T", "PARM=12"),
  step("U"),
  "// ELSE",
  step("E"),
  "// ENDIF",
];

it.each([
  [[step("A", "PARM=4"), step("B", "COND=(4,LT)"), step("C", "COND=(4,LE)")], "AB"],
  [
    [
      step("A", "PARM=8"),
      step("B"),
      step("C", "COND=(0,NE,B)"),
      step("D", "COND=((0,NE,B),(8,EQ))"),
    ],
    "ABC",
  ],
  [["//J JOB COND=(4,LT)", step("A", "PARM=8"), step("B", "COND=EVEN")], "A"],
  [["//J JOB RESTART=B", step("A"), step("B")], "B"],
  [["//J JOB TYPRUN=SCAN", step("A")], ""],
  [[step("A", "PARM=U0999"), step("B"), step("C", "COND=EVEN"), step("D", "COND=ONLY")], "ACD"],
  [[step("A"), step("B", "COND=ONLY")], "A"],
  [[step("A"), ...choice("RC = 0")], "ATU"],
  [[step("A", "PARM=4"), ...choice("(A.RC<4 OR\n//  NOT A.RUN)")], "AE"],
  [[step("A", "PARM=4"), ...choice("RC GT 0 | RC ^= 4 & A.ABEND")], "AE"],
  [[step("A", "PARM=U0999"), ...choice("RC = 0")], "A"],
  [[step("A", "PARM=U0999"), ...choice("ABENDCC=U0999")], "ATU"],
  [[step("A", "PARM=U0999"), ...choice("A.ABEND = FALSE")], "AE"],
])("%j runs %s", (cards, expected) => expect(ran(...cards)).toBe(expected));
