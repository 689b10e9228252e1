//! Tests the dataflow analyses against their definitions, on random graphs. Those have unreachable
//! blocks, and loops with several ways in, which lowering never makes.

use proptest::prelude::*;

use super::cfg::Cfg;
use super::dominance::Dominance;
use super::instr::{Terminator, Value};
use super::liveness::{Access, for_each_live_range};
use super::stream::Stream;
use super::types::Type;

/// Each block has one instruction, and then a branch.
fn graphs() -> impl Strategy<Value = Vec<(usize, usize)>> {
    prop::collection::vec((0..99_usize, 0..99_usize), 2..14)
}

fn cfg_of(edges: &[(usize, usize)]) -> Cfg {
    let mut stream = Stream::default();
    let labels: Vec<_> = edges.iter().map(|_| stream.new_label("block")).collect();
    for (&label, &(yes, no)) in labels.iter().zip(edges) {
        stream.load("any", Value::zero(Type::I64.pointer()));
        stream.branch(Value::bool(true), labels[yes % labels.len()], labels[no % labels.len()]);
        stream.label(label);
    }
    stream.load("any", Value::zero(Type::I64.pointer()));
    stream.terminate(Terminator::Unreachable);
    let mut cfg = Cfg::default();
    cfg.cut(&stream);
    cfg
}

/// Which blocks a path from one of `starts` can come to, if it never enters one that is `avoided`.
fn reached(cfg: &Cfg, starts: &[usize], is_avoided: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut is_seen = vec![false; cfg.blocks.len()];
    let mut pending = starts.to_vec();
    while let Some(block) = pending.pop() {
        if !is_avoided(block) && !std::mem::replace(&mut is_seen[block], true) {
            pending.extend(cfg.successors(block));
        }
    }
    is_seen
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn a_dominator_is_on_every_path(edges in graphs()) {
        let cfg = cfg_of(&edges);
        let dominance = Dominance::new(&cfg);
        for above in 0..cfg.blocks.len() {
            for (below, is_reached) in reached(&cfg, &[0], |block| block == above).into_iter().enumerate() {
                prop_assert_eq!(dominance.dominates(above, below), !is_reached);
            }
        }
    }

    /// The values' numbers are far apart, so that their sets take several words.
    #[test]
    fn a_value_is_live_if_a_path_leads_to_a_use(
        edges in graphs(),
        picks in prop::collection::vec((0..5_usize, any::<bool>()), 14),
    ) {
        let cfg = cfg_of(&edges);
        let accesses = cfg.blocks.iter().zip(picks).map(|(block, (pick, is_definition))| {
            Access { position: block.body.start, value: 50 * pick, is_definition }
        });
        let accesses: Vec<Access> = accesses.collect();
        let mut ranges = Vec::new();
        for_each_live_range(&cfg, &accesses, 201, |value, range| ranges.push((value, range)));
        for block in cfg.reverse_postorder() {
            for value in (0..=200).step_by(50) {
                let has = |at: usize, is_definition| {
                    accesses[at].value == value && accesses[at].is_definition == is_definition
                };
                let onward = reached(&cfg, cfg.successors(block), |at| has(at, true));
                let is_live = (0..onward.len()).any(|at| onward[at] && has(at, false));
                let branch = cfg.blocks[block].body.end - 1;
                let found = ranges.iter().filter(|(of, range)| *of == value && range.contains(&branch));
                prop_assert_eq!(found.count(), usize::from(is_live));
            }
        }
    }
}
