import type { Declare } from "./context.js";

interface Entry {
  readonly summary: string;
  /** Only the command that is named gets loaded: each module adds to the start of every run. */
  readonly load: () => Promise<Declare>;
}

/** By the heading under which --help lists them, and by name. */
export const COMMANDS: Readonly<Record<string, Readonly<Record<string, Entry>>>> = {
  "Getting started:": {
    demo: {
      summary: "see the whole story on generated data",
      load: async () => (await import("./commands/demo.js")).demo,
    },
    init: {
      summary: "create a home with an empty RECON, or on a shared log",
      load: async () => (await import("./commands/init.js")).init,
    },
    define: {
      summary: "add DBDs and PSBs",
      load: async () => (await import("./commands/define.js")).define,
    },
    map: {
      summary: "give a segment a COBOL layout",
      load: async () => (await import("./commands/map.js")).map,
    },
    routine: {
      summary: "register, list or trust plug-in routines",
      load: async () => (await import("./commands/routine.js")).routine,
    },
    load: {
      summary: "load a database from an HD unload, JSON Lines or CSV",
      load: async () => (await import("./commands/load.js")).load,
    },
  },
  "Changing a database:": {
    apply: {
      summary: "apply a change feed",
      load: async () => (await import("./commands/apply.js")).apply,
    },
    dli: {
      summary: "run a DFSDDLT0 deck of DL/I calls through a PSB",
      load: async () => (await import("./commands/dli.js")).dli,
    },
    workload: {
      summary: "make seeded updates that fit the DBD",
      load: async () => (await import("./commands/workload.js")).workload,
    },
    copy: {
      summary: "take an image copy",
      load: async () => (await import("./commands/copy.js")).copy,
    },
    reorg: {
      summary: "reorganize a database online",
      load: async () => (await import("./commands/reorg.js")).reorg,
    },
    haldb: {
      summary: "plan, convert, split, merge and check partitions",
      load: async () => (await import("./commands/haldb.js")).haldb,
    },
    run: {
      summary: "run a JCL job or a bare control deck",
      load: async () => (await import("./commands/run.js")).runJob,
    },
  },
  "Reading the present or the past:": {
    unload: {
      summary: "write the segments in hierarchic order",
      load: async () => (await import("./commands/unload.js")).unload,
    },
    check: {
      summary: "check pointers; show space statistics and digests",
      load: async () => (await import("./commands/check.js")).check,
    },
    diff: {
      summary: "show what differs between two moments, by field",
      load: async () => (await import("./commands/diff.js")).diff,
    },
    history: {
      summary: "show the life of one record",
      load: async () => (await import("./commands/history.js")).history,
    },
    log: {
      summary: "list events; verify, back up or move the log",
      load: async () => (await import("./commands/log.js")).log,
    },
  },
  "Recovery control:": {
    recon: {
      summary: "show RECON, or import a listing of one",
      load: async () => (await import("./commands/recon.js")).recon,
    },
    dbrc: {
      summary: "run a deck of DBRC commands",
      load: async () => (await import("./commands/dbrc.js")).dbrc,
    },
    points: {
      summary: "list the times that databases can be recovered to",
      load: async () => (await import("./commands/points.js")).points,
    },
    health: {
      summary: "find what endangers recovery now",
      load: async () => (await import("./commands/health.js")).health,
    },
    audit: {
      summary: "derive each reorganization again, and judge it",
      load: async () => (await import("./commands/audit.js")).audit,
    },
  },
  "Recovering:": {
    recover: {
      summary: "recover from image copies and logs",
      load: async () => (await import("./commands/recover.js")).recover,
    },
    simulate: {
      summary: "rehearse a recovery in a sandbox",
      load: async () => (await import("./commands/simulate.js")).simulate,
    },
    accumulate: {
      summary: "run a change accumulation",
      load: async () => (await import("./commands/accumulate.js")).accumulate,
    },
    backout: {
      summary: "undo a job's updates",
      load: async () => (await import("./commands/backout.js")).backout,
    },
  },
  "Operating:": {
    serve: {
      summary: "hold the home, and offer the web console and the HTTP API",
      load: async () => (await import("./commands/serve.js")).serve,
    },
    jobs: {
      summary: "watch and steer reorganizations",
      load: async () => (await import("./commands/jobs.js")).jobs,
    },
    command: {
      summary: "run an IMS operator command",
      load: async () => (await import("./commands/command.js")).operatorCommand,
    },
  },
  "Upkeep:": {
    index: {
      summary: "build secondary indexes again",
      load: async () => (await import("./commands/index.js")).index,
    },
    tune: {
      summary: "try randomizer parameters on real data, and recommend some",
      load: async () => (await import("./commands/tuning.js")).tune,
    },
    "reset-bitmaps": {
      summary: "set how much free space a bitmap bit stands for",
      load: async () => (await import("./commands/tuning.js")).resetBitmaps,
    },
    pdf: {
      summary: "plan NEON PDF partitions",
      load: async () => (await import("./commands/pdf.js")).pdf,
    },
    rebuild: {
      summary: "drop every projection and replay the log",
      load: async () => (await import("./commands/rebuild.js")).rebuild,
    },
  },
};
