/** What a DFSDDLT0 deck says. Values are still text: their code page depends on the PCB. */
import type { Card } from "../text/cards.js";

/** When the listing shows something. */
export type Print = "never" | "always" | "unequal";

export type PrintOptions = Readonly<
  Record<"comments" | "call" | "compare" | "pcb" | "segment", Print>
>;

export interface StatusStatement {
  readonly type: "status";
  readonly card: Card;
  readonly print: PrintOptions;
  /** Absent where the PCB stays as it is. */
  readonly select?: {
    readonly by: "pcb name" | "dbd name" | "name" | "database number" | "number";
    readonly value: string;
    readonly procopt: string;
  };
}

export interface CommentStatement {
  readonly type: "comment";
  readonly card: Card;
  /** `U` is always printed, and `T` as the status statement says. */
  readonly always: boolean;
}

/** One segment of an I/O area. */
export interface DataPiece {
  readonly text: string;
  /** Includes the length field. */
  readonly length?: number;
  /** Whether a length field goes before the text. */
  readonly variable: boolean;
  /** What is repeated after `text` until the length is made up. */
  readonly fill?: string;
}

export interface DataCompare {
  readonly card: Card;
  readonly pieces: readonly DataPiece[];
  readonly checksLengthField: boolean;
}

/** An absent field is not compared. */
export interface PcbCompare {
  readonly card: Card;
  /** It also applies to the calls that follow, until the next PCB compare. */
  readonly hold: boolean;
  /** Column 3. 8 also ends the deck. */
  readonly code?: 4 | 8;
  readonly level?: number;
  readonly status?: string;
  readonly segment?: string;
  readonly keyBytes?: number;
  readonly key?: string;
}

export interface CallStatement {
  readonly type: "call";
  readonly card: Card;
  readonly function: string;
  readonly repeat: number;
  /** In free form. */
  readonly ssas: readonly string[];
  data?: readonly DataPiece[];
  dataCompare?: DataCompare;
  pcbCompare?: PcbCompare;
}

export type SimpleStatement = StatusStatement | CommentStatement | CallStatement;

export interface Stack {
  readonly type: "stack";
  readonly card: Card;
  readonly repeat: number;
  readonly statements: SimpleStatement[];
}

export type Statement = SimpleStatement | Stack;
