// Generated from frontends/workbench by `TOYVM_BLESS=1 cargo test --test docs`. Do not edit.

export type Requests = {
  catalog: { request: Anything, response: Catalog },
  example: { request: Named, response: Array<Doc> },
  lesson: { request: Named, response: LessonPage },
  analyse: { request: Analyse, response: Analysis },
  format: { request: Draft, response: Formatted },
  complete: { request: Cursor, response: Completions },
  hover: { request: Cursor, response: Hover | null },
  renumber: { request: Renumber, response: Renumbered },
  start: { request: Start, response: RunId },
  move: { request: Move, response: View },
  why: { request: Why, response: Array<Origin> },
  output: { request: RunId, response: Output },
  [open: `open/${string}`]: { request: Blob, response: Array<Doc> },
};

export type Action = "look" | "run" | { "steps": number } | { "goto": number } | { "feed": string } | "endInput";

export type Analyse = {
/**
 * Only the lines from this one to `lastLine` get pieces and words.
 */
firstLine?: number, lastLine?: number, isa: string, text: string,
/**
 * The file's name, which tells whether it is Python.
 */
name?: string,
/**
 * Which string of a Python file is meant.
 */
program?: string | null, };

export type Analysis = { lines: Array<Line>, problems: Array<Problem>, canRun: boolean,
/**
 * The names of a Python file's programs, and the one that was taken.
 */
programs: Array<string>, program: string | null, isPython: boolean, isNumbered: boolean, };

/**
 * A request whose content does not matter.
 */
export type Anything = object;

export type Block = { "kind": "code", "text": string } | { "kind": "text", "text": string };

export type Catalog = { machines: Array<MachineInfo>, examples: Array<ExampleInfo>, tables: Array<TableInfo>, lessons: Array<LessonInfo>, };

/**
 * An edit to the text. Offsets count UTF-16 units.
 */
export type Change = { from: number, to: number, insert: string, };

export type Completion = { label: string, kind: CompletionKind, detail: string, };

export type CompletionKind = "keyword" | "register" | "phrase" | "label" | "constant" | "variable";

export type Completions = {
/**
 * Where the word begins that an option replaces.
 */
from: number, options: Array<Completion>, };

export type Counts = {
/**
 * How often each line has run.
 */
lines: Record<string, number>, mix: Array<Share>, isComplete: boolean, };

export type Cursor = { offset: number, isa: string, text: string,
/**
 * The file's name, which tells whether it is Python.
 */
name?: string,
/**
 * Which string of a Python file is meant.
 */
program?: string | null, };

/**
 * A file as the page holds it.
 */
export type Doc = { isa: string, name: string, text: string, input: string,
/**
 * The chosen string of a Python file.
 */
program?: string, };

export type Draft = { isa: string, text: string,
/**
 * The file's name, which tells whether it is Python.
 */
name?: string,
/**
 * Which string of a Python file is meant.
 */
program?: string | null, };

export type Ending = { name: string, summary: string, problem: Problem | null, };

export type Entry = { form: string, meaning: string, encoding: string, group: string, phrases: Array<Phrase>, };

export type ExampleInfo = { name: string, summary: string, machines: Array<string>, };

export type Field = { name: string,
/**
 * The bits, in hex where the word is long.
 */
short: string, bits: string, isOperand: boolean, };

export type Formatted = { text: string, problems: Array<Problem>, };

export type Hover = { from: number, to: number, blocks: Array<Block>, };

export type LastStep = { line: number | null, effects: string, };

export type LessonElement = { tag: string, children: Array<LessonNode>, openings?: Array<Array<Doc>>, };

export type LessonInfo = { name: string, title: string, };

export type LessonNode = LessonElement | string;

export type LessonPage = { nodes: Array<LessonNode>,
/**
 * The exercises' starting points.
 */
files: Array<Doc>, };

export type Line = {
/**
 * The text in pieces, each with the names of the marks on it.
 */
pieces?: Array<[string, string]>, address?: number, words?: Array<Word>, };

export type MachineInfo = { name: string, title: string, summary: string, extension: string, reference: Array<Entry>, };

/**
 * One page of memory.
 */
export type Memory = { first: number, values: Array<number>, isKnownPlace: boolean, cells: number, bits: number, programEnd: number, variables: Array<Variable>, };

export type Mode = { name: string, setting: string, };

export type Move = { id: string, action: Action,
/**
 * Source lines.
 */
breakpoints: Array<number>,
/**
 * An address or a name, as typed.
 */
memoryAt: string,
/**
 * Counting replays the run slowly, so the page goes without while it runs at full speed.
 */
wantsCounts: boolean, };

export type Named = { name: string, };

/**
 * A line in the story of a value.
 */
export type Origin = { depth: number, text: string, step: number | null, };

export type Output = { transcript: Array<Passage>, };

export type Passage = { text: string, isTyped: boolean, };

export type Phrase = { form: string, meaning: string, };

export type Problem = { severity: "error" | "warning", line: number, message: string, hints: Array<string>,
/**
 * What the problem's line should be, if the fix changes only that.
 */
mendedLine: string | null, fix: Change | null, isMendedByFormat: boolean, };

export type Question = { wanted: string,
/**
 * What was wrong with the last answer.
 */
complaint: string | null, };

export type Register = { name: string, role: string, value: number, isBookkeeping: boolean, };

export type Renumber = {
/**
 * The empty line that has just been opened.
 */
line: number, isa: string, text: string,
/**
 * The file's name, which tells whether it is Python.
 */
name?: string,
/**
 * Which string of a Python file is meant.
 */
program?: string | null, };

export type Renumbered = {
/**
 * In order, and all with the offsets of the text that was sent.
 */
edits: Array<Change>, };

export type RunId = { id: string, };

/**
 * The steps that a group of instructions took.
 */
export type Share = { name: string, steps: number, };

export type Size = { instructions: number, bytes: number, };

export type Start = { input: string, isAllInput: boolean,
/**
 * A run that the page no longer needs.
 */
replaces?: string, isa: string, text: string,
/**
 * The file's name, which tells whether it is Python.
 */
name?: string,
/**
 * Which string of a Python file is meant.
 */
program?: string | null, };

export type TableInfo = { name: string, input: string, };

export type Tape = { cells: Array<TapeCell>, head: number, state: number, };

export type TapeCell = { address: number,
/**
 * Nothing beyond the ends of the tape.
 */
value: number | null, };

export type Variable = { name: string, address: number, };

export type View = { steps: number, furthest: number,
/**
 * The motion used up its time, and can be asked for again.
 */
isUnfinished: boolean, isAtBreakpoint: boolean, question: Question | null, ending: Ending | null, last: LastStep | null, address: number, line: number | null, next: Word | null, registers: Array<Register>, registerBits: number, modes: Array<Mode>, memory: Memory,
/**
 * The end of the output.
 */
output: string, isOutputCut: boolean,
/**
 * The end of the output, with the answers that were typed.
 */
transcript: Array<Passage>,
/**
 * The bytes that are left out before `transcript`.
 */
transcriptStart: number, tape: Tape | null, counts: Counts | null, size: Size, };

export type Why = { id: string, place: string, };

export type Word = { text: string, meaning: string, fields: Array<Field>, };
