//! Checks the shape of the graph: how each block ends, where it jumps, and what its `phi`s name.

use super::{Point, Validity, Verifier};
use crate::base::diagnostic::suggest::did_you_mean;
use crate::base::diagnostic::{Code, listed};
use crate::compiler::ir::function::Function;
use crate::compiler::ir::instr::{Instr, Label, Op, Operand, Value};
use crate::compiler::ir::module::Name;
use crate::compiler::ir::stream::Element;

impl Verifier<'_> {
    pub(super) fn check_block(&mut self, index: usize) {
        let cfg = &self.function.cfg;
        let block = &cfg.blocks[index];
        if let Some(label) = block.label {
            self.here = Point { block: index, position: Some(block.body.start - 1), step: 0 };
            self.run(|this| this.check_placed_once(label));
        }
        self.here = Point { block: index, position: block.body.end.checked_sub(1), step: 0 };
        self.run(|this| this.check_ended());
    }

    fn check_placed_once(&mut self, label: Label) -> Validity {
        if self.function.cfg.block_of(label) == Some(self.here.block) {
            return Ok(());
        }
        let message = format!("the label `{}` is placed twice", self.show(label));
        let error =
            self.error(Code::IrDefinedTwice, message).help("make a new label for each block");
        match self.mention(Name::Label(label)).and_then(|one| one.definition) {
            Some(first) => Err(error.also(first, "it is first placed here").into()),
            None => Err(error.into()),
        }
    }

    fn check_ended(&self) -> Validity {
        let Function { cfg, stream, .. } = self.function;
        let block = &cfg.blocks[self.here.block];
        if block.terminator.is_some() {
            return Ok(());
        }
        let message = format!("the block `{}` has no terminator", self.show(block));
        let error = self.error(Code::IrNoTerminator, message).label("it ends after this");
        let Some(next) = cfg.blocks.get(self.here.block + 1) else {
            return Err(error.help("end it with a `ret`, even if nothing can reach it").into());
        };
        let help = format!(
            "no block falls into the next; to go on there, add `br label %{}`",
            self.show(next)
        );
        match stream.span(next.body.start - 1).filter(|_| self.module.was_read()) {
            Some(start) => Err(error.also(start, "the next block starts here").help(help).into()),
            None => Err(error.help(help).into()),
        }
    }

    pub(super) fn check_target(&self, label: Label) -> Validity {
        if self.block_of(label)? != 0 {
            return Ok(());
        }
        let message = "nothing may jump to the entry block".to_owned();
        let help = format!(
            "start the function with one more block, which has only `br label %{}`",
            self.show(label)
        );
        Err(self.error_at(Name::Label(label), Code::IrBadEdge, message).help(help).into())
    }

    fn block_of(&self, label: Label) -> Validity<usize> {
        let cfg = &self.function.cfg;
        cfg.block_of(label).ok_or_else(|| {
            let name = self.show(label);
            let blocks = cfg.blocks.iter().take_while(|_| self.is_worth_helping());
            let others: Vec<String> =
                blocks.filter_map(|block| Some(self.show(block.label?))).collect();
            let near = did_you_mean(&name, others.iter().map(String::as_str));
            let error = self.error_at(
                Name::Label(label),
                Code::IrUndefined,
                format!("there is no label `{name}`"),
            );
            error
                .help(near.unwrap_or(format!("start a block of this function with `{name}:`")))
                .into()
        })
    }

    /// Each choice is used at the end of the block that it comes from.
    pub(super) fn check_phi(&mut self, choices: &[Value], sources: &[Label]) -> Validity {
        let Function { cfg, stream, .. } = self.function;
        let before =
            self.here.position.filter(|_| self.here.step > 1).map(|at| stream.elements[at - 1]);
        if before
            .is_some_and(|one| !matches!(one, Element::Instr(Instr { op: Op::Phi { .. }, .. })))
        {
            return Err(self
                .error(Code::IrBadEdge, "a `phi` must come first in its block".to_owned())
                .into());
        }
        let mut named =
            sources.iter().map(|&label| self.block_of(label)).collect::<Validity<Vec<_>>>()?;
        for (choice, &block) in choices.iter().zip(&named) {
            self.has_at(choice.operand, choice.ty, Point { block, step: usize::MAX, ..self.here })?;
        }
        let mut pairs: Vec<(usize, Operand)> =
            named.iter().copied().zip(choices.iter().map(|one| one.operand)).collect();
        pairs.sort_by_key(|&(block, _)| block);
        named.sort_unstable();
        let actual = cfg.predecessors(self.here.block);
        if named == actual && pairs.windows(2).all(|two| two[0].0 != two[1].0 || two[0] == two[1]) {
            return Ok(());
        }
        let names =
            actual.iter().take(8).map(|&block| format!("`{}`", self.show(&cfg.blocks[block])));
        let note = match actual {
            [] => "nothing jumps here".to_owned(),
            _ => format!("the jumps come from {}", listed(&Vec::from_iter(names), "and")),
        };
        let message = "a `phi` needs one value for each jump to its block".to_owned();
        Err(self.error(Code::IrBadEdge, message).note(note).into())
    }
}
