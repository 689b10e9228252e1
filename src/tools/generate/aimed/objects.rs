//! Writes code that makes small objects, and shares, moves, changes and compares them. Most could be
//! on the stack, but for one statement that lets a reference outlive its place.

use crate::tools::generate::Generator;

/// A type of small object with two numbers, and the functions that work on it.
struct Kind {
    /// The end of each function's name.
    tag: String,
    ty: String,
    parts: [&'static str; 2],
    /// How a new one is written, with `#` for each number.
    literals: Vec<String>,
}

impl Generator {
    pub(super) fn object_statements(&mut self) {
        let kind = self.object_kind();
        let Kind { tag, ty, .. } = &kind;
        let start = self.lines.len();
        let outer_indent = std::mem::take(&mut self.indent);
        self.block(&format!("{ty} play{tag}({ty} given, int depth)"), |this| {
            let mut names = vec!["given".to_owned()];
            this.play_with(&kind, &mut names, 0);
            if this.random.one_in(3) {
                let argument = this.object(&kind, &names, 1);
                this.line(format!(
                    "if (depth > 0) {{ show{tag}(play{tag}({argument}, depth - 1)); }}"
                ));
            }
            let result = this.object(&kind, &names, 1);
            this.line(format!("return {result};"));
        });
        self.indent = outer_indent;
        let function = self.lines.split_off(start).join("\n");
        self.declare_later(function);
        let argument = self.object(&kind, &[], 1);
        self.line(format!("show{tag}(play{tag}({argument}, 2)); show{tag}(kept{tag});"));
    }

    fn object_kind(&mut self) -> Kind {
        let tag = self.fresh("_");
        let kind = if self.is_v2() && !self.random.one_in(3) {
            let ty = format!("Val{tag}");
            self.declare_later(format!("struct {ty} {{ int x; bool on; int y }}"));
            let literals = ["{x = #; on = true; y = #}", "{y = #; x = #; on = false}"];
            let literals = literals.map(|fields| format!("new {ty}{fields}")).into();
            Kind { tag, ty, parts: [".x", ".y"], literals }
        } else {
            let mut literals =
                ["new int[]{#, #}", "new int[]{#, #}", "new int[2]"].map(String::from).to_vec();
            literals.extend(self.is_v2().then(|| "new int[2]{@ -> @ + #}".to_owned()));
            literals.extend(self.random.one_in(3).then(|| "new int[]{#, #, 5}".to_owned()));
            Kind { tag, ty: "int[]".to_owned(), parts: ["[0]", "[1]"], literals }
        };
        let Kind { tag, ty, parts: [x, y], literals } = &kind;
        let first = literals[0].replace('#', "3");
        let joined = literals[0]
            .replacen('#', &format!("a{y} + b{x}"), 1)
            .replace('#', &format!("a{x} * 3 - b{y}"));
        self.declare_later(format!(
            "global kept{tag} = {first};
{ty} join{tag}({ty} a, {ty} b) {{ return {joined}; }}
{ty} same{tag}({ty} a) {{ return a; }}
void bump{tag}({ty} a) {{ a{x} = a{x} + 1; return; }}
void show{tag}({ty} a) {{ mix(a{x}); mix(a{y}); return; }}"
        ));
        kind
    }

    /// A few statements. `names` are the locals that are in scope.
    fn play_with(&mut self, kind: &Kind, names: &mut Vec<String>, depth: usize) {
        let (tag, [x, _]) = (&kind.tag, kind.parts);
        for turn in 0..2 + self.random.below(5) {
            let (name, other) = (self.random.among(names), self.random.among(names));
            let value = self.object(kind, names, 2);
            match if turn == 0 { 0 } else { self.random.below(14) } {
                0..3 => {
                    names.push(self.fresh("o"));
                    self.line(format!("var {} = {value};", names[names.len() - 1]));
                }
                3..6 => self.line(format!("{name} = {value};")),
                6 => self.line(format!("{name} = {};", names[names.len() - 1])),
                7 => self.line(format!("bump{tag}({value});")),
                8 => self.line(format!("{name}{x} = {other}{x} + 5;")),
                9 if self.random.one_in(2) => self.line(format!("kept{tag} = {value};")),
                10 => self.line(format!("if ({name} == {value}) {{ mix(8); }}")),
                11..14 if depth < 2 => {
                    let (counter, turns) = (self.fresh("i"), self.random.among(&["3", "2 + one"]));
                    let repeat = format!(
                        "for (var {counter} = 0; {counter} < {turns}; {counter} = {counter} + 1;)"
                    );
                    let opening = self.random.among(&[&repeat, &repeat, "if ((sum [&] 1) == 0)"]);
                    self.block(opening, |this| this.play_with(kind, &mut names.clone(), depth + 1));
                }
                _ => self.line(format!("show{tag}({value});")),
            }
        }
        // A local that is shown here is used to the end, so its object cannot be moved.
        for name in names {
            if self.random.one_in(2) {
                self.line(format!("show{tag}({name});"));
            }
        }
    }

    fn object(&mut self, kind: &Kind, names: &[String], depth: usize) -> String {
        let tag = &kind.tag;
        match (self.random.below(12), self.random.pick(names)) {
            (0..4, Some(name)) => name.clone(),
            (4..7, _) if depth > 0 => {
                let [a, b] = [(); 2].map(|()| self.object(kind, names, depth - 1));
                format!("join{tag}({a}, {b})")
            }
            (7, Some(name)) if self.random.one_in(2) => format!("same{tag}({name})"),
            (_, name) => {
                let mut text = self.random.among(&kind.literals).replace('@', &self.fresh("k"));
                while text.contains('#') {
                    let part = name.map(|name| format!("{name}{}", self.random.among(&kind.parts)));
                    let number = part.filter(|_| self.random.one_in(2));
                    text = text.replacen('#', number.as_deref().unwrap_or(self.small_number()), 1);
                }
                text
            }
        }
    }
}
