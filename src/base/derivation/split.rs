//! Cuts a tree that is too large into named parts, `D1`, `D2` and so on, as a lecturer would.

use super::{Derivation, Formula, Piece, Sign, formula};

/// Taller parts do not fit a slide.
const MAX_HEIGHT: usize = 6;

/// The room that a drawn tree takes, and where in that its conclusion is.
#[derive(Clone, Copy)]
pub struct Extent {
    pub width: usize,
    pub start: usize,
    pub end: usize,
}

impl Extent {
    pub fn line(width: usize) -> Self {
        Self { width, start: 0, end: width }
    }
}

pub struct Split<'a> {
    tree: &'a Derivation,
    /// The root of each part, the whole tree's first. A part's number is its position.
    pub parts: Vec<usize>,
    numbers: Vec<Option<usize>>,
    /// The nodes with so many premises that only the first and last are named above the bar.
    is_abridged: Vec<bool>,
}

/// What stands above a bar.
pub enum AboveBar {
    Drawn(usize),
    Named(Formula),
}

impl<'a> Split<'a> {
    /// `measure` gives a node's extent from those of its premises. A conclusion that is too wide
    /// by itself stays so.
    pub fn new(
        tree: &'a Derivation,
        width: usize,
        measure: impl Fn(usize, &[Extent]) -> Extent,
    ) -> Self {
        let count = tree.nodes.len();
        let name = Extent::line(if count < 20 { 2 } else { 1 + count.to_string().len() });
        let mut is_cut = vec![false; count];
        let mut is_abridged = vec![false; count];
        let mut sizes: Vec<(Extent, usize)> = Vec::with_capacity(count);
        for (index, node) in tree.nodes.iter().enumerate() {
            let extent = |is_cut: &[bool]| {
                let above = node
                    .premises
                    .iter()
                    .map(|&premise| if is_cut[premise] { name } else { sizes[premise].0 });
                measure(index, &above.collect::<Vec<_>>())
            };
            let room = width.max(measure(index, &[]).width);
            is_abridged[index] = node.premises.len() > 2
                && measure(index, &vec![name; node.premises.len()]).width > room;
            for &premise in &node.premises {
                is_cut[premise] = is_abridged[index] || sizes[premise].1 >= MAX_HEIGHT;
            }
            while !is_abridged[index] && extent(&is_cut).width > room {
                let drawn = node.premises.iter().rev().filter(|&&premise| !is_cut[premise]);
                let Some(&widest) =
                    drawn.max_by_key(|&&premise| (sizes[premise].1 > 0, sizes[premise].0.width))
                else {
                    break;
                };
                is_cut[widest] = true;
            }
            // A row of like premises reads best if all are named or none is.
            if node.premises.iter().filter(|&&premise| is_cut[premise]).count() > 1 {
                for &premise in node.premises.iter() {
                    is_cut[premise] |= sizes[premise].1 > 1;
                }
            }
            let heights = node
                .premises
                .iter()
                .filter(|&&premise| !is_cut[premise])
                .map(|&premise| sizes[premise].1);
            let height = heights.max().unwrap_or(0) + usize::from(!node.rule.is_empty());
            sizes.push((
                if is_abridged[index] { measure(index, &[name; 3]) } else { extent(&is_cut) },
                height,
            ));
        }

        let mut split =
            Self { tree, parts: vec![tree.root()], numbers: vec![None; count], is_abridged };
        split.number(&is_cut);
        split
    }

    /// The premises of one bar get numbers in a row.
    fn number(&mut self, is_cut: &[bool]) {
        let mut next = 0;
        while let Some(&part) = self.parts.get(next) {
            let mut pending = vec![part];
            while let Some(node) = pending.pop() {
                let (cut, drawn): (Vec<usize>, Vec<usize>) =
                    self.tree.nodes[node].premises.iter().partition(|&&premise| is_cut[premise]);
                for premise in cut {
                    self.numbers[premise] = Some(self.parts.len());
                    self.parts.push(premise);
                }
                pending.extend(drawn.iter().rev());
            }
            next += 1;
        }
    }

    pub fn name(&self, node: usize) -> Option<Formula> {
        self.numbers[node].map(|number| Piece::Name("D", Some(number)).into())
    }

    pub fn premises(&self, node: usize) -> Vec<AboveBar> {
        match self.tree.nodes[node].premises[..] {
            [first, .., last] if self.is_abridged[node] => {
                let [first, last] = [first, last].map(|end| {
                    self.name(end).expect("every premise of an abridged row should be named")
                });
                vec![AboveBar::Named(formula![first, Sign::DOTS, last])]
            }
            ref all => all
                .iter()
                .map(|&premise| {
                    self.name(premise).map_or(AboveBar::Drawn(premise), AboveBar::Named)
                })
                .collect(),
        }
    }
}
