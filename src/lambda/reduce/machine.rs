//! Evaluates terms fast. It never substitutes: a variable's value is kept in an environment, and
//! the work still to do is kept on a stack.
//!
//! `run` stops at a lambda, a number, or something stuck on a variable. `normalize` goes on from
//! there. It runs again inside each lambda, with a fresh variable for the argument, and inside each
//! argument of what is stuck. This method is called normalisation by evaluation.
//!
//! If it does not share arguments, the machine takes exactly the beta steps that substitution would,
//! so it can count them. With sharing it takes no more, and often far fewer.

use super::heap::{Address, Cell, EMPTY, Heap};
use super::{Budget, Stop, compute};
use crate::base::names::Symbol;
use crate::lambda::operator::Operator;
use crate::lambda::term::{Kind, Term, Terms};

/// The least that the heap grows between collections. Using a few pages again costs less than
/// touching fresh ones.
const NURSERY: usize = 1 << 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    Value,
    Name,
    Need,
}

/// What is to be done with the value being computed.
#[derive(Clone, Copy)]
pub enum Continuation {
    /// Apply it to this argument.
    Function(Address),
    /// Pass it to this function.
    Argument(Address),
    /// It is the left operand, and this is the right one.
    Left(Operator, Address),
    /// It is the right operand, and this is the left one.
    Right(Operator, Address),
    /// Put it in the place of this thunk.
    Update(Address),
}

/// What is left of normalising. Finished terms wait on a stack of their own.
#[derive(Clone, Copy)]
enum Task {
    Normalize(Address),
    /// Normalise an operand, which must not turn out to be a function.
    Operand(Operator, Address),
    Lambda(Symbol),
    Apply,
    Operation(Operator),
}

/// What to do when the machine pauses. It must set the next pause, or else stop the machine.
pub type Watch = fn(&mut Machine, &mut Terms) -> Result<(), Stop>;

pub struct Machine<'a> {
    pub passing: Passing,
    pub limits: Budget<'a>,
    pub heap: Heap,
    /// A thunk to evaluate, or a value to hand to the top frame.
    pub current: Cell,
    pub stack: Vec<Continuation>,
    tasks: Vec<Task>,
    /// Whether it goes on under lambdas.
    pub is_normalizing: bool,
    pub steps: u64,
    operations: u64,
    /// If set, how many more steps or operations to take before pausing at the next.
    pub pause_after: Option<u64>,
    next_collection: usize,
}

impl<'a> Machine<'a> {
    pub fn new(term: Term, passing: Passing, limits: Budget<'a>) -> Self {
        Self {
            passing,
            limits,
            heap: Heap::default(),
            current: Cell::Thunk(term, EMPTY),
            stack: Vec::new(),
            tasks: Vec::new(),
            is_normalizing: false,
            steps: 0,
            operations: 0,
            pause_after: None,
            next_collection: NURSERY,
        }
    }

    /// Stores an argument without evaluating it. For a variable it gives what the variable stands
    /// for, so that no chain of thunks forms.
    #[inline]
    fn delay(&mut self, terms: &Terms, term: Term, environment: Address) -> Address {
        match terms.kind(term) {
            Kind::Bound(index) => self.heap.look_up(environment, index),
            Kind::Lambda(..) => self.heap.add(Cell::Closure(term, environment)),
            _ => self.heap.add(Cell::Thunk(term, environment)),
        }
    }

    #[inline]
    fn enter(&mut self, address: Address) -> Cell {
        let cell = self.heap[address];
        if self.passing == Passing::Need && matches!(cell, Cell::Thunk(..)) {
            self.stack.push(Continuation::Update(address));
        }
        cell
    }

    /// Gives whether it is done, with the value in `current`. If not, it has paused with a redex in
    /// `current` and the top frame.
    pub fn run(&mut self, terms: &Terms) -> Result<bool, Stop> {
        let mut current = self.current;
        loop {
            while let Cell::Thunk(term, environment) = current {
                current = match terms.kind(term) {
                    Kind::Apply(function, argument) => {
                        let argument = self.delay(terms, argument, environment);
                        self.stack.push(Continuation::Function(argument));
                        Cell::Thunk(function, environment)
                    }
                    Kind::Operation(operator, left, right) => {
                        let right = self.delay(terms, right, environment);
                        self.stack.push(Continuation::Left(operator, right));
                        Cell::Thunk(left, environment)
                    }
                    Kind::Bound(index) => self.enter(self.heap.look_up(environment, index)),
                    Kind::Lambda(..) => Cell::Closure(term, environment),
                    Kind::Defined(_) if terms.is_function(term) => Cell::Closure(term, EMPTY),
                    Kind::Defined(_) => Cell::Thunk(terms.unfolded(term), EMPTY),
                    Kind::Free(name) => Cell::Free(name),
                    Kind::Int(number) => Cell::Int(number.value()),
                };
            }
            let Some(frame) = self.stack.pop() else {
                self.current = current;
                return Ok(true);
            };
            let Some(next) = self.resume(terms, frame, current)? else {
                self.stack.push(frame);
                self.current = current;
                return Ok(false);
            };
            current = next;
            if self.heap.len() + self.stack.len() > self.next_collection {
                self.collect(&mut current)?;
            }
        }
    }

    /// Runs to the end, and lets `watch` look at the machine in each pause.
    pub fn finish(&mut self, terms: &mut Terms, watch: Watch) -> Result<(), Stop> {
        while !self.run(terms)? {
            watch(self, terms)?;
        }
        Ok(())
    }

    /// Hands `value` to `frame`, and gives what to evaluate next. `None` means to pause.
    #[inline]
    fn resume(
        &mut self,
        terms: &Terms,
        frame: Continuation,
        value: Cell,
    ) -> Result<Option<Cell>, Stop> {
        Ok(Some(match (frame, value) {
            (Continuation::Update(thunk), _) => {
                self.heap.set(thunk, value);
                value
            }
            (Continuation::Function(_), Cell::Int(number)) => {
                return Err(Stop::AppliesNumber(number));
            }
            (Continuation::Function(argument), _) if self.passing == Passing::Value => {
                self.stack.push(Continuation::Argument(self.heap.add(value)));
                self.heap[argument]
            }
            (Continuation::Function(argument), Cell::Closure(..)) => {
                return self.beta(terms, value, argument);
            }
            (Continuation::Function(argument), _) => Cell::Apply(self.heap.add(value), argument),
            (Continuation::Argument(function), _) => {
                let argument = self.heap.add(value);
                match self.heap[function] {
                    closure @ Cell::Closure(..) => return self.beta(terms, closure, argument),
                    _ => Cell::Apply(function, argument),
                }
            }
            (
                Continuation::Left(operator, _) | Continuation::Right(operator, _),
                Cell::Closure(..),
            ) => {
                return Err(Stop::FunctionAsOperand(operator));
            }
            (Continuation::Left(operator, right), _)
                if self.passing == Passing::Value || matches!(value, Cell::Int(_)) =>
            {
                self.stack.push(Continuation::Right(operator, self.heap.add(value)));
                self.enter(right)
            }
            (Continuation::Left(operator, right), _) => {
                Cell::Operation(operator, self.heap.add(value), right)
            }
            (Continuation::Right(operator, left), _) => match (self.heap[left], value) {
                (Cell::Int(left), Cell::Int(right)) => {
                    return self.operate(terms, left, operator, right);
                }
                _ => Cell::Operation(operator, left, self.heap.add(value)),
            },
        }))
    }

    #[inline]
    fn operate(
        &mut self,
        terms: &Terms,
        left: i64,
        operator: Operator,
        right: i64,
    ) -> Result<Option<Cell>, Stop> {
        if self.pauses() {
            return Ok(None);
        }
        if self.operations == self.limits.work() {
            return Err(Stop::TooSlow);
        }
        self.operations += 1;
        Ok(Some(Cell::of(terms, compute(left, operator, right)?)))
    }

    /// Counts one step towards `pause_after`, and gives whether to pause before taking it.
    #[inline]
    fn pauses(&mut self) -> bool {
        match &mut self.pause_after {
            None => false,
            Some(0) => true,
            Some(left) => {
                *left -= 1;
                false
            }
        }
    }

    #[inline]
    fn beta(
        &mut self,
        terms: &Terms,
        closure: Cell,
        argument: Address,
    ) -> Result<Option<Cell>, Stop> {
        if self.pauses() {
            return Ok(None);
        }
        if self.steps == self.limits.fuel {
            return Err(Stop::OutOfFuel);
        }
        self.steps += 1;
        let (_, body) = self.heap.instantiate(terms, closure, argument);
        Ok(Some(body))
    }

    #[cold]
    fn collect(&mut self, current: &mut Cell) -> Result<(), Stop> {
        self.heap.collect(|visit| {
            current.for_each_address(&mut *visit);
            for Continuation::Function(held)
            | Continuation::Argument(held)
            | Continuation::Left(_, held)
            | Continuation::Right(_, held)
            | Continuation::Update(held) in &mut self.stack
            {
                visit(held);
            }
            for task in &mut self.tasks {
                if let Task::Normalize(held) | Task::Operand(_, held) = task {
                    visit(held);
                }
            }
        });
        // Waiting for as much garbage again as there is to scan keeps the cost for each cell constant.
        let live = self.heap.len() + self.stack.len();
        self.next_collection = live + NURSERY.max(live + self.tasks.len()).min(self.limits.size);
        self.limits.check(live)
    }

    pub fn normalize(&mut self, terms: &mut Terms, watch: Watch) -> Result<Term, Stop> {
        self.is_normalizing = true;
        let mut finished = Vec::new();
        let mut variables = Vec::new();
        let mut depth = 0;
        let mut size = 0;
        self.tasks.push(Task::Normalize(self.heap.add(self.current)));
        while let Some(task) = self.tasks.pop() {
            let mut part = || finished.pop().expect("a part should be finished before its whole");
            let kind = match task {
                Task::Lambda(hint) => {
                    depth -= 1;
                    Kind::Lambda(hint, part())
                }
                Task::Apply | Task::Operation(_) => {
                    let (right, left) = (part(), part());
                    match task {
                        Task::Operation(operator) => Kind::Operation(operator, left, right),
                        _ => Kind::Apply(left, right),
                    }
                }
                Task::Normalize(address) | Task::Operand(_, address) => {
                    size += 1;
                    self.limits.check(size)?;
                    self.current = self.enter(address);
                    if matches!(self.current, Cell::Thunk(..)) {
                        self.finish(terms, watch)?;
                    }
                    match self.current {
                        Cell::Int(value) => Kind::int(value),
                        Cell::Free(name) => Kind::Free(name),
                        Cell::Level(level) => {
                            // One node serves all uses of an index.
                            let index = (depth - 1 - level) as usize;
                            while variables.len() <= index {
                                variables.push(terms.add(Kind::Bound(variables.len() as u32)));
                            }
                            finished.push(variables[index]);
                            continue;
                        }
                        Cell::Closure(..) if let Task::Operand(operator, _) = task => {
                            return Err(Stop::FunctionAsOperand(operator));
                        }
                        // A definition that needs no step keeps its name.
                        Cell::Closure(term, _)
                            if terms.unbound_name(term).is_some() && terms.is_normal(term) =>
                        {
                            terms.kind(term)
                        }
                        compound => {
                            depth += self.take_apart(terms, compound, depth);
                            continue;
                        }
                    }
                }
            };
            finished.push(terms.add(kind));
        }
        Ok(finished.pop().expect("the last task should finish the whole term"))
    }

    /// Sets the tasks for the parts of `value`, and gives how many binders they are under.
    fn take_apart(&mut self, terms: &Terms, value: Cell, depth: u32) -> u32 {
        match value {
            Cell::Apply(function, argument) => self.tasks.extend([
                Task::Apply,
                Task::Normalize(argument),
                Task::Normalize(function),
            ]),
            Cell::Operation(operator, left, right) => self.tasks.extend([
                Task::Operation(operator),
                Task::Operand(operator, right),
                Task::Operand(operator, left),
            ]),
            closure => {
                let variable = self.heap.add(Cell::Level(depth));
                let (hint, body) = self.heap.instantiate(terms, closure, variable);
                let body = self.heap.add(body);
                self.tasks.extend([Task::Lambda(hint), Task::Normalize(body)]);
                return 1;
            }
        }
        0
    }
}
