//! Writes code whose data could be laid out more tightly than the plain translation does, and branches
//! that could be one. Now and then one line spoils that.

use crate::tools::generate::Generator;

impl Generator {
    pub(super) fn value_structs(&mut self) {
        let spoiler = self.spoiler(&[
            "first.x# = 9;",
            "if (all[0] == first) { mix(1); }",
            "var perhaps = Pair# null; perhaps = first; if? (Pair# p = perhaps) { mix(p.y); }",
            "all[1].y = all[0].y + 1;",
        ]);
        let length = self.random.among(&["3", "2 + one", "40"]);
        let text = format!(
            "struct Pair# {{ int x#; int y }}
struct Line# {{ bool on; Pair# from; string name; Pair# to }}
global line# = new Line#{{on = true; from = new Pair#{{y = 2; x# = 1}}; name = \"l\"; to = new Pair#{{x# = 3; y = 4}}}};
Pair# turn#(Pair# p, int n) {{
  if (n == 0) {{ return p; }}
  return turn#(new Pair#{{y = tick(p.x#); x# = p.y + n}}, n - 1);
}}
void pairs#((Pair#, int) -> Pair# step) {{
  var first = step(line#.to, one);
  var all = new Pair#[{length}]{{i -> first}};
  {spoiler}
  var old = all[one];
  all[one] = step(old, 2);
  line# = new Line#{{to = all[1]; name = string_of_int(sum); on = old.y > 3; from = line#.to}};
  line#.from = turn#(line#.from, 1);
  mix(old.x# + all[0].x# * 3 + all[1].y * 5 + all[2].y + line#.from.y); mix_string(line#.name);
  return;
}}"
        );
        self.declare_and_call(&text, "pairs#(turn#);");
    }

    pub(super) fn structs_in_arrays(&mut self) {
        let spoiler = self.spoiler(&[
            "all[0] = all[one];",
            "all[0].n = renewed#(all);",
            "mix(after#(all[0], renewed#(all)));",
            "var old = all[0]; mix(renewed#(all) + old.n);",
            "var both = slot#(4); all[0] = both; all[one] = both;",
            "kept# = all[one];",
            "all[one] = kept#;",
        ]);
        let item = self.random.among(&["slot#(i)", "new Slot#{on = true; n = tick(i); sum = 0}"]);
        let text = format!(
            "struct Slot# {{ bool on; int n; int sum }}
global kept# = new Slot#{{on = false; n = 3; sum = 4}};
Slot# slot#(int n) {{ var made = new Slot#{{sum = sum; n = 0; on = n > 1}}; made.n = n; return made; }}
int after#(Slot# slot, int n) {{ slot.n = slot.n + n; return slot.n; }}
int renewed#(Slot#[] all) {{ all[0] = slot#(all[0].n + 1); return 2; }}
void slots#() {{
  var all = new Slot#[2 + one]{{i -> {item}}};
  {spoiler}
  for (var i = 0; i < length(all); i = i + 1;) {{ mix(after#(all[i], i) + all[0].n + kept#.n); }}
  all[one] = new Slot#{{n = all[one].sum; sum = all[one].n; on = all[0] == all[one]}};
  mix(renewed#(all) + all[0].n + all[1].sum);
  if (all[one].on) {{ mix(5); }}
  return;
}}"
        );
        self.declare_and_call(&text, "slots#();");
    }

    pub(super) fn narrow_items(&mut self) {
        let item = self.random.among(&[
            "sum [&] 255",
            "(sum [&] 255) - 128",
            "(sum [&] 255) - 129",
            "(sum [&] 127) + (one [&] 1) * 129",
            "sum >> 56",
            "sum >>> 56",
            "sum >> 55",
            "scaled#(sum, 200)",
            "scaled#(sum, 300)",
            "~(sum [&] 127)",
            "(sum [&] 3) << (sum [&] 7)",
        ]);
        let spoiler = self.spoiler(&[
            "a[0] = a[1] + a[2];",
            "last# = last# * 5; a[1] = last#;",
            "put#(a, 1000);",
            "a = new int[]{300, 2, 3};",
            "a[2] = array_of_string(\"\\200\")[0];",
        ]);
        let text = format!(
            "global last# = 100;
int scaled#(int x, int n) {{ var bits = x >> 33; return (bits * n) >> 31; }}
void put#(int[] a, int x) {{ a[one] = x; return; }}
void bytes#() {{
  var a = new int[2 + one];
  var text = new int[1 + one];
  for (var i = 0; i < 3; i = i + 1;) {{ a[i] = {item}; mix(i); text[i [&] 1] = 97 + scaled#(sum, 26); }}
  {spoiler}
  put#(text, last# [&] 63 [|] 1);
  mix(a[0]); mix(a[1]); mix(a[2]); mix_string(string_of_array(text));
  return;
}}"
        );
        self.declare_and_call(&text, "bytes#();");
    }

    pub(super) fn even_grid(&mut self) {
        let columns = self.random.among(&["n", "n", "width#", "70 * n", "n + r", "tick(3)"]);
        let columns = if self.risks(20) { "1 - n" } else { columns };
        let items = self.random.among(&["", "{c -> r * c [&] 7}", "{c -> wider#() + c}"]);
        let text = format!(
            "global width# = 2;
int wider#() {{ width# = width# [&] 3 [|] 2; width# = width# + 1; return length_of_string(string_of_int(sum)); }}
void table#(int n) {{
  var grid = new int[][n + 1]{{r -> new int[{columns}]{items}}};
  for (var r = 1; r <= n; r = r + 1;) {{
    for (var c = r - 1; c <= r + 1; c = c + 1;) {{
      if (c < length(grid[r])) {{ grid[r][c] = (grid[r][c] + length(grid[r - 1]) + c) [&] 63; mix(grid[r][c]); }}
    }}
  }}
  return;
}}"
        );
        self.declare_and_call(&text, "table#(1 + one);");
    }

    pub(super) fn twin_branches(&mut self) {
        let second = self.random.among(&["if (key > n.key)", "if (tick(key) > n.key)", ""]);
        let twin = self.random.among(&[
            "n.right = add#(n.right, key);",
            "n.right = add#(n.right, key);",
            "n.right = add#(n.right, key + 1);",
            "n.right = add#(Fork# null, key);",
        ]);
        let text = format!(
            "struct Fork# {{ int key; Fork#? left; bool seen; Fork#? right }}
Fork# add#(Fork#? tree, int key) {{
  if? (Fork# n = tree) {{
    if (key < n.key) {{ n.left = add#(n.left, key); }} else {second} {{ {twin} }}
    return n;
  }}
  return new Fork#{{key = key; left = Fork# null; seen = false; right = Fork# null}};
}}
int depth#(Fork#? tree, int key) {{
  if? (Fork# n = tree) {{
    mix(n.key);
    if (key < n.key) {{ return 1 + depth#(n.left, key); }}
    if (key > n.key) {{ return 1 + depth#(n.right, key); }}
  }}
  return 0;
}}
void forks#() {{
  var root = add#(Fork# null, 8);
  for (var i = 0; i < 9 + one; i = i + 1;) {{ root = add#(root, sum [&] 15); mix(depth#(root, i * 7 [&] 15)); }}
  return;
}}"
        );
        self.declare_and_call(&text, "forks#();");
    }
}
