//! Writes small recursive functions: those that can become loops, those that call themselves twice,
//! and those that call a helper which has an array of its own.

use crate::tools::generate::Generator;

/// In each, `F` and `G` are the recursive functions, and `H` is the helper. `#` is a number.
const SHAPES: [&str; 8] = [
    "return F(n - 1, x * 3 + H(x), s);",
    "return H(n) + F(n - 1, x + #, s);",
    "return F(n - 1, x + 1, s) * 3 + F(n - 2, #, s);",
    "var y = F(n - 1, x, s); mix(H(y)); return F(n - 2, y, s);",
    "return F(n - 1, x, string_cat(s, string_of_int(H(n))));",
    "var t = string_of_int(x); var y = F(n - 1, #, t); mix_string(t); return F(n - 2, y, s);",
    "if (H(x) > #) { return G(n - 1, x + 1, s); } return F(n - 1, x + 2, s);",
    "var a = new int[]{x, #}; mix(H(n)); return G(n - 1, a[n [&] 1], s) [|] a[x [&] 1];",
];

impl Generator {
    pub(super) fn recursive_call(&mut self) {
        let tag = self.fresh("_");
        let length = self.random.among(&["4", "26", "4 + one"]);
        let mut text = format!(
            "int H(int x) {{ var seen = new int[{length}]; seen[x [&] 3] = x; return seen[sum [&] 3] + 1; }}"
        );
        for name in ["F", "G"] {
            let rest = self.random.among(&SHAPES).replace('#', self.small_number());
            text += &format!(
                "\nint {name}(int n, int x, string s) {{
  if (n <= 0) {{ mix_string(s); return x; }}
  {}
}}",
                rest.replace("; ", ";\n  ")
            );
        }
        for (short, name) in [("F(", "down"), ("G(", "over"), ("H(", "help")] {
            text = text.replace(short, &format!("{name}{tag}("));
        }
        self.declare_later(text);
        let start = self.small_number();
        self.line(format!("mix(down{tag}(3 + one, {start}, \"oats\"));"));
    }
}
