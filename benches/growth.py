#!/usr/bin/env python3
"""Writes a program of one shape and any size. Its build time should grow no faster than its size.

usage: growth.py SHAPE SIZE > FILE, or growth.py alone to list the shapes
"""
import sys
from typing import Callable


def program(statements: str) -> str:
    return f"int program(int argc, string[] argv) {{\n  var s = 0;\n{statements}  return s [&] 1;\n}}\n"


def lines(count: int, line: str) -> str:
    """`line` so many times, with its number in the place of each `#`."""
    return "".join(f"  {line.replace('#', str(number))}\n" for number in range(count))


def live(size: int) -> str:
    """Many arrays are live across many branches that allocate."""
    arrays = lines(size, "var a# = new int[argc + #];")
    branches = lines(size, "if (argc > #) { kept = new int[argc]; }")
    return "global kept = new int[]{};\n" + program(arrays + branches + lines(size, "s = s + a#[argc - 1];"))


def table(size: int) -> str:
    """One literal has many small rows."""
    rows = lines(size, "new int[]{#, 1, 2, argc},").rstrip(",\n")
    return program(f"  var rows = new int[][]{{\n{rows}}};\n  s = rows[argc][argc];\n")


def chain(size: int) -> str:
    """Each function returns a struct that it makes from the one before's."""
    steps = "".join(
        f"P f{n + 1}(int x) {{ var p = f{n}(x); return new P{{x = p.y + {n}; y = p.x * x}}; }}\n"
        for n in range(size)
    )
    first = "struct P { int x; int y }\nP f0(int x) { return new P{x = x; y = 1}; }\n"
    return first + steps + program(f"  s = f{size}(argc).x;\n")


def calls(size: int) -> str:
    """A small nest of loops is called from many places."""
    sort = """void sort(int[] a) {
  for (var i = 0; i < length(a); i = i + 1;) {
    for (var j = 0; j < i; j = j + 1;) { if (a[i] < a[j]) { var t = a[i]; a[i] = a[j]; a[j] = t; } }
  }
  return;
}
"""
    return sort + program(lines(size, "var a# = new int[]{#, argc, 7, s}; sort(a#); s = s + a#[1];"))


def helpers(size: int) -> str:
    """A tiny function that allocates is called from many places."""
    cons = "struct L { int head; L? tail }\nL cons(int x, L? l) { return new L{head = x; tail = l}; }\n"
    pushes = lines(size, "list = cons(# + argc, list);")
    return cons + "global list = L null;\n" + program(pushes + "  if? (L l = list) { s = l.head; }\n")


def loops(size: int) -> str:
    """Many loops that are written out, and many that are copied."""
    short = "for (var i = 0; i < 8; i = i + 1;) { if (a[i + #] > s) { s = s + a[s [&] 7]; } }"
    long = "for (var j = #; j < length(a); j = j + 1;) { a[j] = a[j] + s; }"
    return program(f"  var a = new int[argc + {size + 8}];\n" + lines(size, f"{short} {long}"))


def nest(size: int) -> str:
    """Each object is an operand of the next, and waits while the inner ones are made."""
    opening = lines(size, "new L{name = string_of_int(# + argc); tail =")
    literal = f"  var list =\n{opening}  L null{'}' * size};\n  s = length_of_string(list.name);\n"
    return "struct L { string name; L? tail }\n" + program(literal)


def remainders(size: int) -> str:
    """Each of many small loops goes on from the result of the one before."""
    return program("  s = argc;\n" + lines(size, "s = s * 7; while (s >= # + 9) { s = s - (# + 9); }"))


def counters(size: int) -> str:
    """One loop moves many counters."""
    start = "  var a = new int[9000 * argc];\n" + lines(size, "var c# = argc;")
    turn = lines(size, "if (a[c#] > #) { c# = c# + 1; }")
    return program(f"{start}  while (s < argc) {{\n  s = s + 1;\n{turn}  }}\n" + lines(size, "s = s + c#;"))


def ring(size: int) -> str:
    """Each function ends by calling the next, and the last calls the first."""
    functions = "".join(
        f"int f{n}(int x) {{ if (x == {n}) {{ return x; }} return f{(n + 1) % size}(x * 3 + 1); }}\n"
        for n in range(size)
    )
    return functions + program("  s = f0(argc - 1);\n")


SHAPES: list[Callable[[int], str]] = [live, table, chain, calls, helpers, loops, nest, remainders, counters, ring]

if len(sys.argv) == 1:
    print(*(shape.__name__ for shape in SHAPES))
else:
    print({shape.__name__: shape for shape in SHAPES}[sys.argv[1]](int(sys.argv[2])), end="")
