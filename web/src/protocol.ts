// What the page asks of the library. `src/playground` is the other side. Offsets count UTF-16 units.

export interface Program {
  text: string;
  dialect: string;
}

export interface Range {
  from: number;
  to: number;
}

export interface Finding extends Range {
  severity: "error" | "warning";
  rule: string;
  message: string;
  help: string | null;
  line: number;
  fixes: { title: string; safe: boolean; edits: (Range & { insert: string })[] }[];
}

export interface Analysis {
  highlights: (Range & { kind: string })[];
  findings: Finding[];
  hints: { at: number; text: string }[];
}

/** The keys are those of a case's `.toml`, but `world` holds the file's text. */
export interface Options {
  seed?: number | null;
  repeat?: number | null;
  max_steps?: number | null;
  halt_on_eof?: boolean;
  values?: boolean;
  world?: string | null;
}

export type Goal = "end" | { step: number } | { breakpoint: { after: number; lines: Range[] } };

export interface RunRequest extends Program {
  options: Options;
  input: string;
  /** A person types the input, so the run pauses when it needs more. */
  typing: "no" | "open" | "closed";
  /** Print at once and in colour, as on a terminal. */
  live: boolean;
  goal: Goal;
}

export interface Item {
  name: string;
  value: string;
  /** How full its bar is, from 0 to 1. */
  bar: number | null;
  active: boolean;
  changed: boolean;
}

export interface Panel {
  title: string;
  layout: "team" | "stack" | "table" | "row";
  items: Item[];
  omitted: number;
}

export interface RunResult {
  status: "paused" | "reading" | "ended";
  exit: number;
  steps: number;
  place: Range | null;
  errors: Finding[];
  picture: Panel[];
}

export interface TreeRow extends Range {
  depth: number;
  kind: string;
  token: boolean;
}

/** Each request's arguments, and its answer. */
export interface Requests {
  dialects: [object, { name: string; title: string }[]];
  decode: [{ bytes: Uint8Array }, string];
  detect: [{ text: string; file?: string }, string | null];
  options: [{ toml: string }, Options];
  analyze: [Program, Analysis];
  manual: [{ dialect: string; rule: string }, { text: string; wrong: string | null; right: string | null } | null];
  hover: [Program & { at: number }, (Range & { markdown: string }) | null];
  complete: [Program & { at: number }, Range & { items: { text: string; detail: string }[] }];
  format: [Program & { canonical: boolean }, string];
  tree: [Program, TreeRow[]];
  /** Here the dialect may also be `listing`. */
  translate: [Program, Program & { title: string }];
  run: [RunRequest, RunResult];
}

export type Request = { [K in keyof Requests]: { request: K } & Requests[K][0] }[keyof Requests];

export type Reply = { printed: string } | { answer: unknown } | { refusal: string } | { crash: string };

/** The page keeps only this many characters from the end of a run's output. */
export const MAX_OUTPUT = 100_000;
