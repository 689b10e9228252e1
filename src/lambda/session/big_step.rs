//! Builds the two trees that `--derivation` shows. `G ⊢ e` says that every variable of `e` is in
//! scope, and `e ⇓ v` says that `e` evaluates to `v`.

use super::closures::Closures;
use crate::base::derivation::{Derivation, Formula, Inference, Sign, code, formula, words};
use crate::base::source::shorten;
use crate::base::stack::with_room;
use crate::lambda::operator::Operator;
use crate::lambda::print::Style;
use crate::lambda::reduce::heap::{Address, Cell, EMPTY, Heap};
use crate::lambda::reduce::unload::Unloader;
use crate::lambda::reduce::{Stop, compute};
use crate::lambda::term::{Kind, Term, Terms};

/// Nobody reads a larger tree, or a longer term in one.
pub const MAX_NODES: usize = 5_000;
const MAX_SHOWN: usize = 400;

pub struct TreeMaker<'a> {
    terms: &'a mut Terms,
    heap: Heap,
    style: Style,
    tree: Derivation,
    /// How many judgments have been begun.
    begun: usize,
}

impl<'a> TreeMaker<'a> {
    pub fn new(terms: &'a mut Terms, style: Style, title: &str) -> Self {
        let tree = Derivation { title: words(title).into(), ..Derivation::default() };
        Self { terms, heap: Heap::default(), style, tree, begun: 0 }
    }

    fn begin(&mut self) -> Result<(), Stop> {
        self.begun += 1;
        if self.begun > MAX_NODES { Err(Stop::TooLarge) } else { Ok(()) }
    }

    fn closures(&mut self, show: impl FnOnce(Closures, &mut Terms) -> String) -> Formula {
        code(shorten(
            &show(Closures { heap: &self.heap, style: self.style }, self.terms),
            MAX_SHOWN,
        ))
        .into()
    }

    /// `cell` as a term, with its variables substituted.
    fn substituted(&mut self, cell: Cell) -> Result<Formula, Stop> {
        let term = Unloader::new(&self.heap).term(self.terms, cell);
        if self.terms.size(term) > MAX_NODES {
            return Err(Stop::TooLarge);
        }
        Ok(self.closures(|closures, terms| closures.code(terms, term, EMPTY)))
    }

    /// A free variable is a premise that fails.
    pub fn scope(mut self, term: Term) -> Result<Derivation, Stop> {
        if self.terms.size(term) > MAX_NODES {
            return Err(Stop::TooLarge);
        }
        self.in_scope(term, EMPTY);
        Ok(self.tree)
    }

    fn in_scope(&mut self, term: Term, context: Address) -> usize {
        let mut names: Vec<&str> =
            self.heap.bindings(context).map(|(name, _)| &self.terms.names[name]).collect();
        names.reverse();
        let names: Formula = if names.is_empty() {
            Sign::EMPTY.into()
        } else {
            code(shorten(&names.join(", "), MAX_SHOWN)).into()
        };
        let kind = self.terms.kind(term);
        let subject = self.closures(|closures, terms| closures.code(terms, term, context));
        let (rule, inner) = match kind {
            Kind::Bound(_) | Kind::Free(_) => ("VAR", context),
            Kind::Int(_) => ("INT", context),
            Kind::Lambda(name, _) => ("FUN", self.heap.add(Cell::Binding(name, EMPTY, context))),
            Kind::Apply(..) => ("APP", context),
            Kind::Operation(operator, ..) => (rule_of(operator), context),
            Kind::Defined(_) => ("DEF", context),
        };
        let mut premises: Vec<usize> =
            with_room(|| kind.parts().map(|(part, _)| self.in_scope(part, inner)).collect());
        if let Kind::Bound(_) | Kind::Free(_) = kind {
            let failure = matches!(kind, Kind::Free(_)).then(String::new);
            premises.push(self.tree.add(Inference {
                conclusion: formula![subject.clone(), Sign::IN, names.clone()],
                failure,
                ..Inference::default()
            }));
        }
        self.tree.add(Inference {
            rule,
            conclusion: formula![names, Sign::TURNSTILE, subject],
            premises,
            ..Inference::default()
        })
    }

    pub fn evaluation(mut self, term: Term, semantics: Semantics) -> Result<Derivation, Stop> {
        self.evaluate(Cell::Thunk(term, EMPTY), semantics).map(|_| self.tree)
    }

    /// Environments serve for substitution too: there they are substituted as each line is written.
    fn evaluate(&mut self, subject: Cell, semantics: Semantics) -> Result<(Cell, usize), Stop> {
        self.begin()?;
        let mut premises = Premises { semantics, nodes: Vec::new() };
        let (term, environment) = if let Cell::Thunk(term, environment) = subject {
            (Some(term), environment)
        } else {
            (None, EMPTY)
        };
        let thunk = |term| Cell::Thunk(term, environment);
        let (rule, value) = match (term.map(|term| (term, self.terms.kind(term))), subject) {
            (None, Cell::Int(_)) => ("INT", subject),
            (None, Cell::Closure(..)) => ("FUN", subject),
            (None, Cell::Free(_)) => ("FREE", subject),
            (None, _) => ("NEUTRAL", subject),
            (Some((term, Kind::Defined(_))), _) if !self.terms.is_function(term) => {
                ("DEF", premises.add(self, Cell::Thunk(self.terms.unfolded(term), EMPTY))?)
            }
            (Some((term, Kind::Lambda(..) | Kind::Defined(_))), _) => {
                ("FUN", Cell::Closure(term, environment))
            }
            (Some((_, Kind::Bound(index))), _) => {
                match self.heap[self.heap.look_up(environment, index)] {
                    found if !semantics.shows_closures => {
                        return with_room(|| self.evaluate(found, semantics));
                    }
                    found @ Cell::Thunk(..) => ("VAR", premises.add(self, found)?),
                    found => ("VAR", found),
                }
            }
            (Some((_, Kind::Operation(operator, left, right))), _) => {
                self.operation(operator, thunk(left), thunk(right), &mut premises)?
            }
            (Some((_, Kind::Apply(function, argument))), _) => {
                self.application(thunk(function), thunk(argument), &mut premises)?
            }
            (Some((_, Kind::Int(number))), _) => ("INT", Cell::Int(number.value())),
            (Some((_, Kind::Free(name))), _) => ("FREE", Cell::Free(name)),
        };
        let conclusion = match term.filter(|_| semantics.shows_closures) {
            Some(term) => formula![
                self.closures(|closures, terms| closures.environment(terms, environment)),
                Sign::TURNSTILE,
                self.closures(|closures, terms| closures.code(terms, term, environment)),
                Sign::EVALUATES,
                self.closures(|closures, terms| closures.value(terms, value)),
            ],
            None => formula![self.substituted(subject)?, Sign::EVALUATES, self.substituted(value)?],
        };
        let premises = premises.nodes;
        Ok((value, self.tree.add(Inference { rule, conclusion, premises, ..Inference::default() })))
    }

    fn operation(
        &mut self,
        operator: Operator,
        left: Cell,
        right: Cell,
        premises: &mut Premises,
    ) -> Result<Ruling, Stop> {
        let is_by_value = premises.semantics.is_by_value;
        let mut operand = |this: &mut Self, side| match premises.add(this, side)? {
            Cell::Closure(..) => Err(Stop::FunctionAsOperand(operator)),
            value => Ok(value),
        };
        let left = operand(self, left)?;
        let right =
            if is_by_value || matches!(left, Cell::Int(_)) { operand(self, right)? } else { right };
        Ok(match (left, right) {
            (Cell::Int(left), Cell::Int(right)) => {
                (rule_of(operator), Cell::of(self.terms, compute(left, operator, right)?))
            }
            _ => ("NEUTRAL", Cell::Operation(operator, self.heap.add(left), self.heap.add(right))),
        })
    }

    fn application(
        &mut self,
        function: Cell,
        argument: Cell,
        premises: &mut Premises,
    ) -> Result<Ruling, Stop> {
        let function = premises.add(self, function)?;
        if let Cell::Int(number) = function {
            return Err(Stop::AppliesNumber(number));
        }
        let argument =
            if premises.semantics.is_by_value { premises.add(self, argument)? } else { argument };
        let argument = self.heap.add(argument);
        if !matches!(function, Cell::Closure(..)) {
            // What is stuck on a free variable is called neutral, and counts as a value.
            return Ok(("NEUTRAL", Cell::Apply(self.heap.add(function), argument)));
        }
        let (_, body) = self.heap.instantiate(self.terms, function, argument);
        Ok(("APP", premises.add(self, body)?))
    }
}

/// The rule that applies, and the value that it gives.
type Ruling = (&'static str, Cell);

/// The premises of one judgment, so far.
struct Premises {
    semantics: Semantics,
    nodes: Vec<usize>,
}

impl Premises {
    /// Evaluates `subject` as the next premise, and gives its value.
    fn add(&mut self, maker: &mut TreeMaker, subject: Cell) -> Result<Cell, Stop> {
        let (value, node) = with_room(|| maker.evaluate(subject, self.semantics))?;
        self.nodes.push(node);
        Ok(value)
    }
}

fn rule_of(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "ADD",
        Operator::Subtract => "SUB",
        Operator::Multiply => "MUL",
        Operator::Equal => "EQ",
    }
}

#[derive(Clone, Copy)]
pub struct Semantics {
    pub is_by_value: bool,
    pub shows_closures: bool,
}
