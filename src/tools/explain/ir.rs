//! Explains a `.ll` file: it picks functions, and writes the page that has the text of each beside its
//! graph. What is wrong with a line stands under that line.

use super::colour;
use super::graph::Graph;
use super::html::frame::{Frame, Sheet, graph_pane, pane, with_grip};
use super::html::picture;
use crate::base::diagnostic::{Diagnostic, suggest};
use crate::base::html::{Html, html};
use crate::base::source::{Source, Span, to_display};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::stream::Element;
use crate::compiler::options::BoolOps;

/// The functions in order, or those that `function` and `line` pick.
pub fn select<'a>(
    source: &Source,
    module: &'a Module,
    function: Option<&str>,
    line: Option<u32>,
) -> Result<Vec<Graph<'a>>, String> {
    let mut graphs =
        Vec::from_iter(module.functions.iter().map(|function| Graph { module, function }));
    if let Some(wanted) = function.map(|name| name.strip_prefix('@').unwrap_or(name)) {
        let near = suggest::did_you_mean(wanted, graphs.iter().map(|graph| graph.name()));
        let advice = near.map(|question| format!("; {question}")).unwrap_or_default();
        graphs.retain(|graph| graph.name() == wanted);
        if graphs.is_empty() {
            return Err(format!("there is no function `{wanted}` to draw{advice}"));
        }
    }
    graphs.retain(|graph| {
        line.is_none_or(|line| source.lines_of(graph.function.span).contains(&line))
    });
    match line {
        _ if !graphs.is_empty() => Ok(graphs),
        Some(line) => Err(format!("line {line} is in no function to draw")),
        None => Err("there is no function to draw".to_owned()),
    }
}

pub fn page(source: &Source, graphs: &[Graph], diagnostics: &[Diagnostic]) -> String {
    let sheet = |&graph: &Graph| {
        let lines = source.lines_of(graph.function.span);
        let findings: Vec<(u32, &Diagnostic)> = diagnostics
            .iter()
            .map(|one| (source.line_of(one.span().start), one))
            .filter(|(line, one)| lines.contains(line) && !one.counts_errors)
            .collect();
        Sheet {
            title: format!("@{}", graph.name()),
            has_failure: findings.iter().any(|(_, one)| one.is_error()),
            panes: with_grip(
                pane("listing", "IR", &listing(source, graph, &findings)),
                drawn(graph),
            ),
        }
    };
    let (topic, controls, mode) = ("control-flow graphs", Html::default(), BoolOps::default());
    Frame { source, topic, controls, mode }.around(graphs.iter().map(sheet).collect(), 0)
}

/// The pane with the graph, in which each instruction is known by its position.
pub fn drawn(graph: Graph) -> Html {
    let positions = Vec::from_iter(0..graph.function.stream.elements.len());
    graph_pane(&picture::draw(graph, &positions))
}

/// A line is known by the position of the first element that is on it.
fn listing(source: &Source, graph: Graph, findings: &[(u32, &Diagnostic)]) -> Html {
    let (stream, whole) = (&graph.function.stream, graph.function.span);
    let mut body = Html::default();
    for number in source.lines_of(whole) {
        let line = source.line_span(number);
        let line = Span::new(line.start.max(whole.start), line.end.min(whole.end));
        let text = to_display(source.bytes(line));
        let position = stream.spans.partition_point(|span| span.end <= line.start);
        let text = match stream.span(position).filter(|span| span.start < line.end) {
            Some(span)
                if span.len() > 0 && matches!(stream.elements[position], Element::Label(_)) =>
            {
                html!("<span class=\"label\">{text}</span>", text)
            }
            Some(_) => html!(
                "<span data-n=\"{position}\" data-first=\"{position}\">{text}</span>",
                position,
                text = colour::instruction("i", &text),
            ),
            None => colour::instruction("i", &text),
        };
        body += html!("<p data-line=\"{number}\">{text}</p>\n", number, text);
        body +=
            findings.iter().filter(|(at, _)| *at == number).map(|(_, one)| finding(one)).collect();
    }
    body
}

fn finding(diagnostic: &Diagnostic) -> Html {
    let advice = diagnostic.notes.iter().chain(&diagnostic.helps);
    html!(
        "<p class=\"finding {kind}\"><b>{kind} {code}:</b> {message}{advice}</p>\n",
        kind = if diagnostic.is_error() { "error" } else { "warning" },
        code = diagnostic.code(),
        message = with_code(&diagnostic.message),
        advice = advice
            .map(|text| html!("<small>{text}</small>", text = with_code(text)))
            .collect::<Html>(),
    )
}

/// A message has its code between backticks.
fn with_code(message: &str) -> Html {
    let piece = |(index, text): (usize, &str)| match index % 2 {
        0 => html!("{text}", text),
        _ => html!("<code>{text}</code>", text),
    };
    message.split('`').enumerate().map(piece).collect()
}
