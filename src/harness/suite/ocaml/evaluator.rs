//! Evaluates OCaml as far as it can. A name with no definition is not an error: its value is
//! unknown, and so is anything that depends on it.

use std::rc::Rc;

use indexmap::IndexMap;

use super::log::DriverLog;
use super::parser;
use super::syntax::{Case, Definition, Form, FormId, Phrase, last_part};
use super::value::{Closure, MlMeaning, MlScope, MlValue, Store};
use crate::base::arena::Arena;
use crate::base::stack::with_room;

/// How many steps one definition or one test may take, so that a loop cannot hang oatc.
const MAX_STEPS: usize = 2_000_000;
const MAX_DEPTH: usize = 100_000;
/// About how much memory the values of one list may take.
const MAX_BYTES: usize = 128 << 20;

/// Why an evaluation gave no value.
pub enum Abrupt {
    Raised(MlValue),
    TooLong,
}

pub type Evaluated<T = MlValue> = Result<T, Abrupt>;

/// Gives the text of the module that has this name, if it is one of the tests' own.
pub type ModuleReader<'a> = &'a mut dyn FnMut(&str) -> Option<Vec<u8>>;

pub struct MlEvaluator<'a> {
    pub store: Store,
    pub log: DriverLog,
    forms: Arena<Form>,
    prelude: MlScope,
    read_module: ModuleReader<'a>,
    modules: IndexMap<String, MlScope>,
    steps_left: usize,
    depth: usize,
}

/// What a file comes to.
pub struct MlModule {
    pub scope: MlScope,
    /// The value of each of its definitions, in order.
    pub values: Vec<MlValue>,
}

/// Whether a value fits a pattern.
enum Fit {
    Yes,
    No,
    /// That depends on this unknown value.
    Maybe(MlValue),
}

impl<'a> MlEvaluator<'a> {
    pub fn new(read_module: ModuleReader<'a>) -> Self {
        let mut evaluator = Self {
            store: Store::default(),
            log: DriverLog::default(),
            forms: Arena::default(),
            prelude: None,
            read_module,
            modules: IndexMap::new(),
            steps_left: 0,
            depth: 0,
        };
        evaluator.prelude = evaluator.module(include_bytes!("prelude.ml")).scope;
        evaluator
    }

    pub fn module(&mut self, text: &[u8]) -> MlModule {
        let mut scope = None;
        let mut values = Vec::new();
        for phrase in parser::parse(text, &mut self.forms) {
            match phrase {
                Phrase::Define(definition) => {
                    scope = self.define_globally(&definition, scope, &mut values)
                }
                Phrase::Evaluate(form) => {
                    values.extend(self.or_forget(|this| this.evaluate(form, scope)).ok())
                }
                Phrase::Open(name) => {
                    let opened = self.import(&name, scope);
                    scope = self.store.bind(MlMeaning::Open(opened), scope);
                }
                Phrase::Module { name, contents } => {
                    let (unknown, mut names) = (self.store.new_unknown("", Vec::new()), None);
                    self.fit(contents, unknown, &mut names);
                    self.modules.insert(name.to_string(), names);
                }
                Phrase::Alias { short, long } => {
                    scope = self.store.bind(MlMeaning::Alias { short, long }, scope)
                }
            }
        }
        MlModule { scope, values }
    }

    /// Runs `work` with a full allowance of steps.
    pub fn afresh<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.steps_left, MAX_STEPS);
        let result = work(self);
        self.steps_left = outer;
        result
    }

    /// Runs `work`, and then frees all that it made. So its result must hold no value.
    pub fn and_forget<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        match self.or_forget(|this| Err::<std::convert::Infallible, T>(work(this))) {
            Err(result) => result,
        }
    }

    /// Runs `work` afresh. If it fails, this frees all that it made.
    fn or_forget<T, E>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        let (mark, modules) = (self.store.mark(), self.modules.len());
        self.afresh(work).inspect_err(|_| {
            self.store.free_since(mark);
            self.modules.truncate(modules);
        })
    }

    pub fn spend(&mut self, steps: usize) -> Evaluated<()> {
        if self.store.bytes > MAX_BYTES {
            return Err(Abrupt::TooLong);
        }
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Abrupt::TooLong)?;
        Ok(())
    }

    /// If a definition at the top level fails, its names are unknown, and the file goes on.
    fn define_globally(
        &mut self,
        definition: &Definition,
        outer: MlScope,
        values: &mut Vec<MlValue>,
    ) -> MlScope {
        let count = values.len();
        if let Ok(scope) = self.or_forget(|this| this.define(definition, outer, values)) {
            return scope;
        }
        values.truncate(count);
        let unknown = self.store.new_unknown("", Vec::new());
        let mut scope = outer;
        for &(pattern, _) in definition.bindings.iter() {
            self.fit(pattern, unknown, &mut scope);
        }
        scope
    }

    /// Gives the scope with the definition's names in it, and adds what they name to `values`.
    fn define(
        &mut self,
        definition: &Definition,
        outer: MlScope,
        values: &mut Vec<MlValue>,
    ) -> Evaluated<MlScope> {
        let mut scope = outer;
        let mut functions = Vec::new();
        for &(pattern, form) in definition.bindings.iter() {
            let value = self.evaluate(form, outer)?;
            self.fit(pattern, value, &mut scope);
            values.push(value);
            if let (MlValue::Closure(closure), Form::Function(_)) = (value, &self.forms[form]) {
                functions.push(closure);
            }
        }
        if definition.is_recursive {
            for closure in functions {
                self.store.closures[closure].scope = scope;
            }
        }
        Ok(scope)
    }

    /// The names of a module. There are none if it is not one of the tests' own.
    fn import(&mut self, path: &str, scope: MlScope) -> MlScope {
        let alias = self.store.meanings(scope).find_map(|meaning| match meaning {
            MlMeaning::Alias { short, long } if **short == *path => Some(long.clone()),
            _ => None,
        });
        let name = last_part(alias.as_deref().unwrap_or(path));
        if let Some(&known) = self.modules.get(name) {
            return known;
        }
        if !name.starts_with(char::is_uppercase) {
            return None;
        }
        // A module that leads back to itself finds it empty.
        self.modules.insert(name.to_owned(), None);
        let text = (self.read_module)(name)?;
        let imported = self.module(&text).scope;
        self.modules.insert(name.to_owned(), imported);
        imported
    }

    /// Finds a name in `scope`, or in a module that was opened there.
    pub fn find(&self, name: &str, scope: MlScope) -> Option<MlValue> {
        let named = |meaning: &MlMeaning| match meaning {
            MlMeaning::Value(bound, value) if **bound == *name => Some(*value),
            _ => None,
        };
        self.store.meanings(scope).find_map(|meaning| match meaning {
            MlMeaning::Open(opened) => self.store.meanings(*opened).find_map(named),
            _ => named(meaning),
        })
    }

    fn look_up(&mut self, name: Rc<str>, scope: MlScope) -> MlValue {
        let mut defined = self.find(&name, scope);
        if let Some((module, last)) = name.rsplit_once('.').filter(|_| defined.is_none()) {
            let imported = self.import(module, scope);
            defined = self.find(last, imported);
        }
        let standard =
            || self.find(&name, self.prelude).or_else(|| self.find(last_part(&name), self.prelude));
        defined.or_else(standard).unwrap_or_else(|| self.store.new_unknown(name, Vec::new()))
    }

    fn evaluate(&mut self, form: FormId, scope: MlScope) -> Evaluated {
        self.spend(1)?;
        if self.depth == MAX_DEPTH {
            return Err(Abrupt::TooLong);
        }
        self.depth += 1;
        let result = with_room(|| self.step(form, scope));
        self.depth -= 1;
        result
    }

    fn evaluate_all(&mut self, forms: &[FormId], scope: MlScope) -> Evaluated<Vec<MlValue>> {
        forms.iter().map(|&form| self.evaluate(form, scope)).collect()
    }

    fn step(&mut self, form: FormId, scope: MlScope) -> Evaluated {
        Ok(match self.forms[form].clone() {
            Form::Text(bytes) => self.store.new_text(&*bytes),
            Form::Number(number) => MlValue::Number(number),
            Form::Name(name) => self.look_up(name, scope),
            Form::Construct { tag, fields } => {
                let fields = self.evaluate_all(&fields, scope)?;
                self.store.new_data(tag, fields)
            }
            Form::List(items) => {
                let items = self.evaluate_all(&items, scope)?;
                self.store.new_list(items)
            }
            Form::Apply { function, arguments } => {
                let function = self.evaluate(function, scope)?;
                let arguments = self.evaluate_all(&arguments, scope)?;
                self.apply(function, &arguments)?
            }
            Form::Function(cases) => self.store.new_closure(Closure { cases, scope }),
            Form::Let { definition, body } => {
                let inner = self.define(&definition, scope, &mut Vec::new())?;
                self.evaluate(body, inner)?
            }
            Form::Match { subject, cases, handlers } => {
                let unknown_calls = self.log.unknown_calls;
                let result = self.evaluate(subject, scope);
                // What is unknown may have raised an exception. Only the course's driver is trusted not to.
                let is_unsure =
                    self.log.unknown_calls > unknown_calls && self.log.parsed.is_empty();
                match result {
                    Err(Abrupt::TooLong) => return Err(Abrupt::TooLong),
                    Ok(part) | Err(Abrupt::Raised(part)) if is_unsure && !handlers.is_empty() => {
                        self.store.new_unknown("", vec![part])
                    }
                    Ok(value) => self.choose(&cases, value, scope)?,
                    Err(Abrupt::Raised(exception)) => self.choose(&handlers, exception, scope)?,
                }
            }
            Form::Sequence(steps) => {
                self.evaluate_all(&steps, scope)?.pop().expect("a sequence should have steps")
            }
            Form::Open { module, body } => {
                let opened = self.import(&module, scope);
                let inner = self.store.bind(MlMeaning::Open(opened), scope);
                self.evaluate(body, inner)?
            }
            Form::Opaque { parts, .. } => {
                let parts = self.evaluate_all(&parts, scope)?;
                self.log.unknown_calls += 1;
                self.store.new_unknown("", parts)
            }
        })
    }

    pub fn apply(&mut self, mut function: MlValue, arguments: &[MlValue]) -> Evaluated {
        for (position, &argument) in arguments.iter().enumerate() {
            function = match function {
                MlValue::Closure(id) => {
                    let Closure { cases, scope } = &self.store.closures[id];
                    self.choose(&cases.clone(), argument, *scope)?
                }
                MlValue::Unknown(id) => {
                    let callee = &self.store.unknowns[id];
                    let all = [&callee.arguments, &arguments[position..]].concat();
                    return self.call_by_name(callee.name.clone(), all);
                }
                // The driver's functions give their result as soon as they have what matters.
                MlValue::Program | MlValue::Observed => function,
                // This is no function, so something has been misread.
                _ => {
                    return Ok(self
                        .store
                        .new_unknown("", [&[function], &arguments[position..]].concat()));
                }
            };
        }
        Ok(function)
    }

    /// Evaluates the first case that fits. If none does, `value` is raised, as it must be when it is
    /// an exception that no handler wants.
    fn choose(&mut self, cases: &[Case], value: MlValue, outer: MlScope) -> Evaluated {
        for case in cases {
            let mut scope = outer;
            match self.fit(case.pattern, value, &mut scope) {
                Fit::No => continue,
                // With no other case to take, this one is meant to fit.
                Fit::Maybe(unknown) if cases.len() > 1 => return Ok(unknown),
                Fit::Maybe(_) | Fit::Yes => {}
            }
            if let Some(guard) = case.guard {
                let holds = self.evaluate(guard, scope)?;
                if self.store.fields(holds, "false").is_some() {
                    continue;
                }
                if self.store.fields(holds, "true").is_none() {
                    return Ok(holds);
                }
            }
            return self.evaluate(case.body, scope);
        }
        Err(Abrupt::Raised(value))
    }

    /// Matches `value` against `pattern`, and adds the pattern's names to `scope`.
    fn fit(&mut self, pattern: FormId, value: MlValue, scope: &mut MlScope) -> Fit {
        let is_known = matches!(value, MlValue::Number(_) | MlValue::Data(_))
            || self.store.text(value).is_some();
        let (patterns, parts) = match (self.forms[pattern].clone(), value) {
            (Form::Name(name), _) => {
                *scope = self.store.bind(MlMeaning::Value(name, value), *scope);
                return Fit::Yes;
            }
            (Form::Construct { fields: patterns, .. } | Form::List(patterns), _) if !is_known => {
                for &pattern in patterns.iter() {
                    with_room(|| self.fit(pattern, value, scope));
                }
                return Fit::Maybe(value);
            }
            (Form::Construct { tag, fields }, MlValue::Data(id))
                if self.store.data[id].tag == tag =>
            {
                self.store.data[id].is_used = true;
                (fields, self.store.data[id].fields.clone())
            }
            (Form::List(items), _) if items.is_empty() => {
                return Fit::from(self.store.fields(value, "[]").is_some());
            }
            (Form::List(items), _) => (items, self.store.items(value)),
            (Form::Number(number), _) if is_known => {
                return Fit::from(value == MlValue::Number(number));
            }
            (Form::Text(bytes), _) if is_known => {
                return Fit::from(self.store.text(value) == Some(&bytes));
            }
            (Form::Construct { .. }, _) => return Fit::No,
            (Form::Open { body, .. }, _) => return with_room(|| self.fit(body, value, scope)),
            (Form::Opaque { names, .. }, _) => {
                let unknown = self.store.new_unknown("", Vec::new());
                for name in names.iter() {
                    *scope = self.store.bind(MlMeaning::Value(name.clone(), unknown), *scope);
                }
                return Fit::Maybe(unknown);
            }
            _ => return Fit::Maybe(self.store.new_unknown("", Vec::new())),
        };
        let mut result = Fit::from(patterns.len() == parts.len());
        for (&pattern, part) in patterns.iter().zip(parts) {
            result = match (result, with_room(|| self.fit(pattern, part, scope))) {
                (Fit::No, _) | (_, Fit::No) => return Fit::No,
                (Fit::Yes, other) | (other, _) => other,
            };
        }
        result
    }
}

impl From<bool> for Fit {
    fn from(fits: bool) -> Self {
        if fits { Self::Yes } else { Self::No }
    }
}
