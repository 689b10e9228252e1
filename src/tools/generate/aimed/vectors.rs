//! Writes the simple loops over long arrays that get a copy for AVX2. The two arrays may be one, so
//! that doing several turns at once would give another result.

use crate::tools::generate::Generator;

const WORK: [&str; 5] = [
    "to[i] = from[i - 1] + (from[i] << #);",
    "total = total + from[i] * to[i - 1];",
    "to[i - 1] = from[i] [&] to[i] - #;",
    "if (from[i] > #) { total = total + 1; } else { total = total - to[i]; }",
    "marks[i] = marks[i - 1] != from[i] > #;",
];

impl Generator {
    pub(super) fn vector_loop(&mut self) {
        let [function, array, index] = ["sweep", "a", "i"].map(|name| self.fresh(name));
        let work = [(); 2].map(|()| self.random.among(&WORK).replace('#', self.small_number()));
        let end = if self.risks(20) { "<=" } else { "<" };
        self.declare_later(format!(
            "int {function}(int[] from, int[] to, int n) {{
  var marks = new bool[n];
  var total = 0;
  for (var i = 1; i {end} n; i = i + 1;) {{
    {}
  }}
  if (marks[n - 1]) {{ mix(9); }}
  return total + to[n - 1] + to[7];
}}",
            work.join("\n    ")
        ));
        let length = 33 + self.random.below(40);
        self.line(format!("var {array} = new int[{length}];"));
        self.line(format!(
            "for (var {index} = 0; {index} < {length}; {index} = {index} + 3;) {{ {array}[{index}] = sum >>> {index}; }}"
        ));
        let other = self.random.among(&[array.clone(), format!("new int[{length}]")]);
        self.line(format!("mix({function}({array}, {other}, {length} * one));"));
    }
}
