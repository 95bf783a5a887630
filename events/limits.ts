const MIB = 2 ** 20;

/** What a home can hold, and what the parsers take. `docs/limits.md` states the limits to users. */
export const LIMITS = {
  partitionsPerDatabase: 1001,
  /** An RBA has four bytes. */
  dataSetBytes: 4096 * MIB,
  minBlockBytes: 512,
  /** A free space element's offset and length have two bytes each. */
  maxBlockBytes: 32_768,
  updatesPerUnitOfWork: 500_000,
  bytesPerUnitOfWork: 128 * MIB,
  segmentTypes: 255,
  levels: 15,
  segmentBytes: 32_767,
  keyBytes: 255,
  /** Of a file that is read whole. */
  sourceBytes: 64 * MIB,
  routineBytes: MIB / 4,
  yamlBytes: MIB / 4,
  yamlDepth: 32,
  macroListDepth: 16,
  controlListDepth: 4,
  stepsPerJob: 255,
  /** Of procedures, and of IF statements. */
  jclDepth: 15,
  /** The operands of a JCL statement, with its symbols replaced. */
  jclStatementCharacters: 32_768,
  conditionWords: 1000,
  operatorCommandCharacters: 16_384,
  callsPerDeck: 1_000_000,
  /** Not a limit to users: a load of any size is logged in events of about this size. */
  loadChunkBytes: MIB / 4,
} as const;
