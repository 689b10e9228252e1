// Lists the examples. They are files of the repository, where the tests run them.

import fill from "../../../docs/programs/fill.ll";
import gapIr from "../../../docs/programs/gap.ll";
import gap from "../../../docs/programs/gap.oat";
import larger from "../../../docs/programs/larger.ll";
import squares from "../../../docs/programs/squares.oat";
import total from "../../../docs/programs/total.oat";
import avlMap from "../../../examples/avl_map.oat";
import calculator from "../../../examples/calculator.oat";
import hello from "../../../examples/hello.oat";
import capture from "../../../examples/lambda/capture.lam";
import church from "../../../examples/lambda/church.lam";
import factorial from "../../../examples/lambda/factorial.lam";
import steps from "../../../examples/lambda/steps.lc";
import strategies from "../../../examples/lambda/strategies.lam";
import life from "../../../examples/life.oat";
import sudoku from "../../../examples/sudoku.oat";
import branch from "../../../tests/cases/run/lecture_branch.oat";
import derivation from "../../../tests/cases/run/lecture_derivation.oat";
import sum from "../../../tests/cases/run/lecture_sum.oat";
import { blank, type Kind, type Work } from "./work";

export interface Example {
  title: string;
  about: string;
  work: Work;
  /** The cursor starts at this text, so that something worth seeing is lit. */
  start: string;
}

function withoutTest(text: string): string {
  return text.replace(/\n\/\* test\n[^]*$/, "");
}

function example(kind: Kind, name: string, text: string, title: string, about: string, more: More = {}): Example {
  const { start = "", ...switches } = more;
  return { title, about, start, work: { ...blank(kind), name, text: withoutTest(text), ...switches } };
}
type More = Partial<Work> & { start?: string };

/** The first of each kind is what a new user sees. */
export const EXAMPLES: Example[] = [
  example("oat", "branch.oat", branch, "The lecture's branch", "How `&`, `|` and `!` become jumps", { start: "& !y" }),
  example("oat", "derivation.oat", derivation, "The lecture's derivation", "A typing derivation, rule by rule", { start: "+" }),
  example("oat", "sum.oat", sum, "The lecture's loop", "A `while` loop and its graph", { start: "while" }),
  example("oat", "hello.oat", hello, "Hello", "Reads its arguments", { args: "Oat", start: ">" }),
  example("oat", "squares.oat", squares, "A type error", "The derivation shows the premise that fails", { start: "print" }),
  example("oat", "total.oat", total, "A runtime error", "Run it, and follow the error to its line", { start: "+ total" }),
  example("oat", "life.oat", life, "The Game of Life", "Arrays of arrays", { start: "< 0" }),
  example("oat", "sudoku.oat", sudoku, "Sudoku", "A search with backtracking", { start: "for (" }),
  example("oat", "calculator.oat", calculator, "A calculator", "Structs that hold functions", { start: "+ b" }),
  example("oat", "avl_map.oat", avlMap, "A balanced tree", "Nullable references and `if?`", { start: "if? (" }),
  example("ir", "gap.ll", gapIr, "A wrong operator", "Compare it with its Oat program", { beside: withoutTest(gap), start: "add" }),
  example("ir", "larger.ll", larger, "Faulty IR", "Two errors that a verifier finds", { start: "add" }),
  example("ir", "fill.ll", fill, "A bad store", "Native code would not notice it", { start: "store" }),
  example("lambda", "church.lam", church, "Church numerals", "Two plus two, a step at a time", { start: "plus two" }),
  example("lambda", "capture.lam", capture, "Capture", "Where substitution must rename"),
  example("lambda", "strategies.lam", strategies, "Strategies", "By value, by name and by need", { strategy: "cbv" }),
  example("lambda", "factorial.lam", factorial, "Factorial", "Recursion by the fixed point `Y`", { prelude: true, trace: false, decode: "nat" }),
  example("chains", "steps.lc", steps, "Two chains", "One holds, and one has a wrong step"),
];
