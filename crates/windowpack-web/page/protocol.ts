// What passes between the page and its workers. The types of the messages are generated from those in Rust.

import type * as rust from "../generated/solver.js";
import type { Message, Pasted, SearchRequest, Stored, Summary } from "../generated/solver.js";

export type { Cells, Field, Fix, Message, Pasted, Span } from "../generated/solver.js";
export type { Stored, Summary, Survey, Text } from "../generated/solver.js";
export type Task = "cut" | "load" | "split";
export type TableName = rust.Table | "workers";
export type Column = rust.ColumnSurvey;
/** A job's file may leave fields out, but the reader fills them all in. */
export type Job = Required<Omit<rust.Job, "earlier">> & { earlier?: string | undefined };
export type Opened = Omit<rust.Opened, "job"> & { job: Job };

/** An error of the reader's, or one of the page's own. */
export type Fault = Pick<Message, "text" | "remedy"> & Partial<Message>;

/** A fault of the page's own. It may be one that only the command line gets past. */
export const fault = (cause: string, isBeyond = false): Fault => ({
  text: [{ plain: cause }],
  remedy: isBeyond ? [{ term: "use the command line" }] : [],
});

export interface TableReading {
  /** Empty if no roles could be given out. */
  columns: Column[];
  remarks: Message[];
}

export type Reading = Record<TableName, TableReading> & {
  rows: number;
  pieces: number;
  fault: Message | undefined;
  /** The table that is still to be filled. */
  awaits: TableName | undefined;
};

/** A plan that the checker has confirmed. */
export interface Plan extends Summary {
  html: string;
  awaitsPatterns: boolean;
  /** The job's name, as the sheet has it. */
  name: string;
  /** It is there if solving again would not repeat the plan, or not soon. */
  stored: Stored | undefined;
  /** How long the search took. */
  milliseconds: number;
}

export interface Progress {
  cost: string;
  bound: string;
}

export interface Search extends SearchRequest {
  /** The address of an empty blob. To stop the search, the page both revokes it and sends it. */
  signal: string;
}

export interface Methods {
  open(bytes: Uint8Array, name: string, options: string, isStock: boolean, maxRows: number): Opened;
  split(text: string, isStock: boolean): Pasted;
  read(job: string): rust.Survey;
  fix(job: string, edits: string): Job;
  /** The next three are about the plan that this finds. Each takes the job's present name. */
  solve(search: Search, name: string): Promise<Plan>;
  reducePatterns(name: string): Plan;
  show(name: string): Plan;
  write(what: string, name: string): Uint8Array;
}

export type Request =
  { module: WebAssembly.Module } | { stop: string } | { method: keyof Methods; parameters: unknown[] };
/** Each call gets one result or one fault, in the order of the calls. */
export type Response = { progress: Progress } | { result: unknown } | { fault: Fault; isFatal: boolean };
