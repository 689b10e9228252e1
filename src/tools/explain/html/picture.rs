//! Draws a control-flow graph as SVG. The layout-rs crate places the blocks and routes the edges.
//! The drawing is done here, so that each instruction is an element that the page can light up.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use crate::base::html::{Html, html};
use crate::base::source::shorten;
use crate::tools::explain::colour;
use crate::tools::explain::graph::Graph;

/// The layout takes more than linear time, so a larger graph is drawn as several pictures, and an
/// edge to another picture ends at a box with just its label.
const MAX_BLOCKS: usize = 48;
const MAX_PICTURES: usize = 150;
const MAX_CHARACTERS: usize = 44;
/// In pixels, for the font of `panes.css`.
const CHARACTER: f64 = 8.45;
const LINE: f64 = 19.0;
const PADDING: f64 = 7.0;

/// `owners` has the number by which the page knows each element of the stream.
pub fn draw(graph: Graph, owners: &[usize]) -> Html {
    let count = graph.block_count();
    if count > MAX_BLOCKS * MAX_PICTURES {
        return html!(
            "<p class=\"absent\">{count} blocks are too many to draw here; use <code>--format=dot</code>.</p>",
            count
        );
    }
    let parts = (0..count).step_by(MAX_BLOCKS).map(|start| start..count.min(start + MAX_BLOCKS));
    parts.map(|blocks| draw_part(graph, owners, blocks)).collect()
}

/// A block's lines, each with its position in the stream unless it is the label.
fn lines(graph: Graph, block: usize, is_here: bool) -> Vec<(Option<usize>, String)> {
    let label = graph.label(block);
    if !is_here {
        return vec![(None, format!("to {label}"))];
    }
    let instructions = graph
        .instructions(block)
        .map(|(position, text)| (Some(position), shorten(&text, MAX_CHARACTERS)));
    [(None, label + ":")].into_iter().chain(instructions).collect()
}

fn draw_part(graph: Graph, owners: &[usize], blocks: Range<usize>) -> Html {
    let edges: Vec<_> = blocks
        .clone()
        .flat_map(|from| graph.edges(from).map(move |(to, edge)| (from, to, edge.word())))
        .collect();
    let mut layout = VisualGraph::new(Orientation::TopToBottom);
    layout.dag.set_validate(false);
    let mut boxes = BTreeMap::new();
    for block in blocks.clone().chain(edges.iter().map(|&(_, to, _)| to)) {
        boxes.entry(block).or_insert_with(|| {
            let lines = lines(graph, block, blocks.contains(&block));
            let longest = lines.iter().map(|(_, text)| text.chars().count()).max().unwrap_or(0);
            let size = Point::new(
                longest as f64 * CHARACTER + 2.0 * PADDING,
                lines.len() as f64 * LINE + PADDING,
            );
            let shape = Element::create(
                ShapeKind::new_box(""),
                StyleAttr::simple(),
                Orientation::TopToBottom,
                size,
            );
            (layout.add_node(shape), size, lines)
        });
    }
    for (from, to, word) in edges {
        layout.add_edge(Arrow::simple_with_properties("", word), boxes[&from].0, boxes[&to].0);
    }
    let mut canvas = Canvas {
        svg: Html::default(),
        least: Point::splat(f64::MAX),
        most: Point::splat(f64::MIN),
    };
    layout.do_it(false, false, false, &mut canvas);

    for (&block, (handle, size, lines)) in &boxes {
        let corner = layout.pos(*handle).center().sub(size.scale(0.5));
        canvas.include(corner);
        canvas.include(corner.add(*size));
        canvas.svg += html!(
            r#"<g transform="translate({x:.0} {y:.0})"><rect class="{class}" width="{width:.0}" height="{height:.0}" rx="5"/>"#,
            x = corner.x,
            y = corner.y,
            class = if blocks.contains(&block) { "block" } else { "block elsewhere" },
            width = size.x,
            height = size.y,
        );
        for (row, (position, text)) in lines.iter().enumerate() {
            canvas.svg += draw_line(row, text, size.x, position.map(|position| owners[position]));
        }
        canvas.svg += html!("</g>\n");
    }
    let corner = canvas.least.sub(Point::splat(8.0));
    let size = canvas.most.sub(canvas.least).add(Point::splat(16.0));
    html!(
        "<svg viewBox=\"{x:.0} {y:.0} {width:.0} {height:.0}\" \
         style=\"--width: {width:.0}px; --height: {height:.0}px\" role=\"group\" aria-label=\"Control-flow graph\">\n{shapes}</svg>\n",
        x = corner.x,
        y = corner.y,
        width = size.x,
        height = size.y,
        shapes = canvas.svg,
    )
}

/// Draws one line of a block. An instruction has an `owner`, and the block's label has none.
fn draw_line(row: usize, text: &str, block_width: f64, owner: Option<usize>) -> Html {
    let top = row as f64 * LINE + PADDING / 2.0;
    let place = html!(r#"x="{x}" y="{y:.0}""#, x = PADDING, y = top + 14.0);
    match owner {
        Some(owner) => html!(
            r#"<g data-n="{owner}"><rect x="1" y="{top:.0}" width="{width:.0}" height="{height}"/><text {place}>{text}</text></g>"#,
            owner,
            top,
            width = block_width - 2.0,
            height = LINE,
            place,
            text = colour::instruction("tspan", text),
        ),
        None => html!(r#"<text class="label" {place}>{text}</text>"#, place, text),
    }
}

/// Takes the edges from the layout, and notes how far the picture reaches.
struct Canvas {
    svg: Html,
    least: Point,
    most: Point,
}

impl Canvas {
    fn include(&mut self, point: Point) {
        self.least = Point::new(self.least.x.min(point.x), self.least.y.min(point.y));
        self.most = Point::new(self.most.x.max(point.x), self.most.y.max(point.y));
    }
}

impl RenderBackend for Canvas {
    /// The first pair of `path` is its start and a control point; each later one is a control point
    /// and a point on it. The layout turns back edges round, and then the head is at the start.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        (is_turned, _): (bool, bool),
        _: &StyleAttr,
        word: Option<String>,
        _: &str,
    ) {
        let ([(start, leaving), rest @ ..], Some(&(arriving, end))) = (path, path.last()) else {
            return;
        };
        let mut data = format!("M{:.0} {:.0}C{:.0} {:.0}", start.x, start.y, leaving.x, leaving.y);
        for (position, (control, point)) in rest.iter().enumerate() {
            _ = write!(
                data,
                "{}{:.0} {:.0} {:.0} {:.0}",
                if position == 0 { " " } else { "S" },
                control.x,
                control.y,
                point.x,
                point.y
            );
        }
        for &(first, second) in path {
            self.include(first);
            self.include(second);
        }
        let word = word.unwrap_or_default();
        let head = if is_turned { "start" } else { "end" };
        self.svg += html!(
            "<path class=\"edge {word}\" d=\"{data}\" marker-{head}=\"url(#head)\"/>\n",
            word,
            data,
            head,
        );
        if !word.is_empty() {
            let (tail, towards) = if is_turned { (end, arriving) } else { (*start, *leaving) };
            let at = tail.add(towards.sub(tail).scale(0.8));
            for reach in [-24.0, 24.0] {
                self.include(at.add(Point::new(reach, 0.0)));
            }
            self.svg += html!(
                "<text class=\"word {word}\" x=\"{x:.0}\" y=\"{y:.0}\">{word}</text>\n",
                word,
                x = at.x,
                y = at.y + 4.0,
            );
        }
    }

    fn draw_rect(
        &mut self,
        _: Point,
        _: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
