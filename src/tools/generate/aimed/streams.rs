//! Writes lists that grow at one end and are dropped at the other. Anything that keeps one early link
//! keeps all the later ones, so these show whether a dead reference stays visible to the collector.

use crate::tools::generate::Generator;

impl Generator {
    pub(super) fn stream(&mut self) {
        let tag = self.fresh("_");
        let [link, queue] = [format!("Link{tag}"), format!("Queue{tag}")];
        let mut fields = vec![("int value".to_owned(), "value = #".to_owned())];
        fields.push((format!("{link}? next"), format!("next = {link} null")));
        for number in 0..self.random.below(4) {
            fields.push((format!("bool b{number}"), format!("b{number} = sum > #")));
        }
        self.random.shuffle(&mut fields);
        let (declared, values): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
        let literal = format!("new {link}{{{}}}", values.join("; "));
        let [first, next] = ["0", "end.value + 1"].map(|value| match self.random.one_in(2) {
            true => literal.replace('#', value),
            false => format!("link{tag}({value})"),
        });
        let repeat =
            format!("for (var i = 0; i < {}; i = i + 1;)", self.random.among(&[5, 40, 90]));
        let (start, before, after) = match self.random.below(3) {
            0 => ("var end = given; given = link#(0);", "", "end = next;"),
            1 => ("var end = $; mix(given.value);", "", "end = next;"),
            _ => (
                "var queue = new @{head = given; tail = given}; given = link#(0);",
                "var end = queue.tail;",
                "queue.tail = next; if? (% rest = queue.head.next) { queue.head = rest; }",
            ),
        };
        let [start, after] = [start, after].map(|text| {
            text.replace('#', &tag).replace('@', &queue).replace('%', &link).replace('$', &first)
        });
        self.declare_later(
            format!(
                "struct {link} {{ {} }}
struct {queue} {{ {link} head; {link} tail }}
{link} link{tag}(int n) {{ return {}; }}
void flow{tag}({link} given) {{
  {start}
  {repeat} {{
    mix(i); {before}
    var next = {next};
    end.next = next; mix(next.value);
    {after}
  }}
  return;
}}",
                declared.join("; "),
                literal.replace('#', "n"),
            )
            .replace(" \n", "\n"),
        );
        self.line(format!("flow{tag}({first});"));
    }
}
