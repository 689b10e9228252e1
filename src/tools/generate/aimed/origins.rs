//! Writes code in which arrays, structs and functions travel. All the arrays that meet may have one length, come
//! from strings, or belong to their structs, but for one line that now and then spoils that.

use crate::tools::generate::Generator;

impl Generator {
    pub(super) fn views_of_strings(&mut self) {
        let spoiler = self.spoiler(&[
            "b[0] = 65;",
            "if (a == b) { mix(1); }",
            "b = new int[]{70, 300};",
            "mix_string(string_of_array(a));",
            "a = b; b[0] = 66;",
        ]);
        let other = self.random.among(&["s", "\"\\200x\"", "string_of_int(sum)"]);
        let item = self.random.among(&[
            "scan#(a) [|] 1",
            "a[0] + 257",
            "length_of_string(string_of_int(sum))",
        ]);
        let item = if self.risks(20) { "256 * one" } else { item };
        let items = match self.is_v2() && self.random.one_in(2) {
            true => format!("new int[length_of_string(s)]{{i -> ({item}) * (a[i] [|] 1)}}"),
            false => format!("new int[]{{tick(96), {item}}}"),
        };
        let text = format!(
            "int scan#(int[] a) {{ return a[0] * 3 + a[one]; }}
void read#(string s) {{
  var a = array_of_string(s);
  var b = array_of_string({other});
  {spoiler}
  mix(scan#(a) + b[0]); mix_string(s);
  mix_string(string_of_array({items}));
  return;
}}"
        );
        let argument = self.random.among(&["\"oat\"", "string_cat(\"ab\", string_of_int(one))"]);
        self.declare_and_call(&text, &format!("read#({argument});"));
    }

    pub(super) fn arrays_of_one_length(&mut self) {
        let spoiler = self.spoiler(&[
            "table#[one] = new int[3];",
            "table#[0] = row#(new int[]{1, 2, 3, 4, 5});",
            "table#[0] = array_of_string(\"abcde\");",
        ]);
        let early =
            self.spoiler(&["if (one > 0) { mix(table#[0][0]); }", "mix(last#(table#[0]));"]);
        let index = if self.risks(20) { "3 + one" } else { "2 + one" };
        let text = format!(
            "global width# = 4;
global table# = new int[][]{{new int[]{{7, 8, 9}}}};
int[] row#(int[] given) {{ given[0] = sum; return given; }}
int last#(int[] row) {{ return row[2] + {}; }}
void fill#() {{
  {early}
  table# = new int[][]{{new int[width#], row#(new int[2 + 2])}};
  {spoiler}
  mix(last#(table#[0]) + last#(table#[one]) + table#[0][{index}]);
  return;
}}",
            if self.is_v2() { "length(row)" } else { "row[0]" }
        );
        self.declare_and_call(&text, "fill#();");
    }

    pub(super) fn growing_grid(&mut self) {
        let spoiler = self.spoiler(&[
            "grid[0] = grid[one];",
            "grid = new int[][]{grid[1], grid[0]};",
            "grid = new int[][2]{r -> new int[4]};",
            "stack.items = grid[1];",
        ]);
        let row = self.random.among(&[
            "new int[3]",
            "new int[]{r, tick(r), sum}",
            "new int[3]{c -> r * c}",
        ]);
        let extra = self.spoiler(&["x = x + 1;", "if (x == 2) { return; }", "mix(x);"]);
        let text = format!(
            "struct Stack# {{ int[] items; int used }}
void push#(Stack# stack, int x) {{
  var used = stack.used;
  if (used == length(stack.items)) {{
    var items = new int[2 * used]{{i -> x}};
    for (var i = 0; i < used; i = i + 1;) {{ items[i] = stack.items[i]; }}
    stack.items = items;
    {extra}
  }}
  stack.items[used] = x; stack.used = used + 1;
  return;
}}
void mark#(int[][] grid, int i) {{ var last = grid[one]; last[i [&] 1] = i; return; }}
void pile#() {{
  var stack = new Stack#{{items = new int[1]; used = 0}};
  var grid = new int[][1 + one]{{r -> {row}}};
  {spoiler}
  for (var i = 0; i < 4 + one; i = i + 1;) {{ push#(stack, i + grid[i [&] 1][2]); mark#(grid, i); }}
  mix(stack.items[3] + length(stack.items) + grid[0][1] + grid[1][1] + length(grid[0]));
  if (grid[one] == grid[0]) {{ mix(2); }}
  return;
}}"
        );
        self.declare_and_call(&text, "pile#();");
    }

    pub(super) fn arrays_in_structs(&mut self) {
        let spoiler = self.spoiler(&[
            "small.cells = new int[3];",
            "small.cells = large.cells;",
            "kept# = small.cells;",
            "small = new Small#{cells = new int[4]; count = 1};",
            "small = new Small#{cells = kept#; count = 1};",
        ]);
        let cells = self.random.among(&[
            "new int[3]",
            "new int[]{sum, 2, tick(3)}",
            "new int[3]{i -> tick(i)}",
        ]);
        let (beside, value) = self.random.among(&[
            ("bool on", "on = true"),
            ("string name", "name = string_of_int(n)"),
            ("Large#? up", "up = grow#(n - 1)"),
        ]);
        let text = format!(
            "struct Small# {{ int[] cells; int count }}
struct Large# {{ int[] cells; int count; {beside}; Large#?[] kids; bool[] marks }}
global kept# = new int[]{{1, 2, 3}};
Large#? grow#(int n) {{
  if (n <= 0) {{ return Large# null; }}
  return new Large#{{marks = new bool[3]; kids = new Large#?[2]{{k -> grow#(n - 1 - k)}}; count = n; cells = {cells}; {value}}};
}}
int total#(int[] cells) {{ return cells[0] + cells[length(cells) - 1]; }}
void own#(Large# large) {{
  var small = new Small#{{count = 0; cells = new int[3]{{i -> i + sum}}}};
  {spoiler}
  small.cells[one] = large.count; large.marks[2] = small.cells == large.cells;
  if? (Large# kid = large.kids[0]) {{ own#(kid); small = kid; }}
  mix(total#(small.cells) + total#(large.cells) + small.cells[1] + kept#[1]);
  if (large.marks[2]) {{ mix(4); }}
  return;
}}"
        );
        self.declare_and_call(&text, "if? (Large# top# = grow#(2 + one)) { own#(top#); }");
    }

    pub(super) fn structs_in_structs(&mut self) {
        let spoiler = self.spoiler(&[
            "b.at = a.at;",
            "kept# = a.at;",
            "a.at = kept#;",
            "a.at = same#(b.at);",
            "a.at = new Wide#{x = 1; on = true; name = kept#.name; y = 2};",
            "var old = a.at; a.at = point#(9); mix(old.x);",
            "mix(after#(a.at, moved#(a)));",
            "a.at.x = moved#(a);",
            "var p = point#(4); a.at = p; p.x = 5;",
            "var p = point#(4); for (var i = 0; i < 2; i = i + 1;) { b = a; a = new Body#{at = p; n = i}; }",
            "var p = point#(4); var all = new Body#[2]{i -> new Body#{at = p; n = i}}; a = all[0]; b = all[1];",
        ]);
        let (name, constant, value, mix) = self.random.among(&[
            ("int", "0", "tick(x)", "mix"),
            ("string", "\"k\"", "string_of_int(x)", "mix_string"),
        ]);
        let text = format!(
            "struct Point# {{ int x; bool on; {name} name }}
struct Wide# {{ int x; bool on; {name} name; int y }}
struct Body# {{ Point# at; int n }}
global kept# = new Point#{{x = 3; on = false; name = {constant}}};
Point# point#(int x) {{ var p = new Point#{{name = {value}; x = 0; on = x > 2}}; p.x = x; return p; }}
Point# next#(Point# p) {{ return point#(p.x + 1); }}
Point# same#(Point# p) {{ return p; }}
int after#(Point# p, int n) {{ p.x = p.x + n; return p.x; }}
int moved#(Body# body) {{ body.at = next#(body.at); return 2; }}
void roll#() {{
  var first = point#(sum);
  var a = new Body#{{at = first; n = 1}};
  var b = new Body#{{n = 2; at = next#(a.at)}};
  {spoiler}
  for (var turn = 0; turn < 2 + one; turn = turn + 1;) {{ mix(after#(a.at, turn) + b.at.x + kept#.x); }}
  b.at = new Point#{{x = a.at.x; on = b.at.x > a.at.x | a.at == b.at; name = b.at.name}};
  mix(moved#(a)); mix(a.at.x + b.at.x);
  if (b.at.on) {{ {mix}(b.at.name); }}
  return;
}}"
        );
        self.declare_and_call(&text, "roll#();");
    }

    pub(super) fn small_targets(&mut self) {
        let spoiler =
            self.spoiler(&["steps#[0] = tick;", "steps#[one] = walk#;", "steps#[0] = half#;"]);
        let text = format!(
            "global steps# = new ((int) -> int)[]{{twice#, next#}};
int twice#(int x) {{ return 2 * x; }}
int next#(int x) {{ sum = sum + 1; return x + 1; }}
int half#(int x) {{ if (x < 0) {{ return 0; }} return x >> 1; }}
int walk#(int x) {{ mix_string(string_of_int(x)); return x; }}
void apply#() {{
  {spoiler}
  for (var i = 0; i < 3 + one; i = i + 1;) {{ mix(steps#[i [&] 1](sum)); }}
  return;
}}"
        );
        self.declare_and_call(&text, "apply#();");
    }
}
