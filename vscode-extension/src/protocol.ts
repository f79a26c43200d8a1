/** What the server adds to the Language Server Protocol. */
import type { Position, Range } from "vscode-languageclient";

export interface Assumption {
  name: string;
  /** Null for a program's variables and holes. */
  level: number | null;
  type: string;
}

export interface Goal extends Assumption {
  declaration: string;
  range: Range;
  context: Assumption[];
  /** In a clause of a theorem: its inputs and the outputs of its premises. */
  given?: Assumption[] | null;
  /** There, the outputs that still have a hole. */
  wanted?: { name: string; type: string }[] | null;
  hidden: (Assumption & { reason: string })[];
  constraints: string[];
  solution: string | null;
  /** It is a hole in the value of a `let`, and not in the text. */
  open?: boolean;
}

export interface Theorem {
  name: string;
  status: "proved" | "trusted" | "incomplete" | "failed";
  reason: string;
  trusts: string[];
  missing: string[];
  /** Where its directive names it. */
  uri: string;
  range: Range;
}

/** What `mlctt/goals` and `mlctt/theorems` list. */
export interface Lists {
  goals: Goal[];
  theorems: Theorem[];
}

export interface Evaluation {
  type: string | null;
  normal: string | null;
  error: string | null;
}

export interface Progress {
  textDocument: { uri: string; version: number };
  processing: Range[];
}

/** The argument of the server's commands. */
export interface Target {
  uri: string;
  version: number;
  position: Position;
  /** The term to give, or the reason to explain. */
  term?: string;
}

export interface Outcome {
  applied: boolean;
  message: string;
  /** Of a search that has several. */
  answers?: string[] | null;
}
