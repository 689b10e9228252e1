//! Has the functions that the courses write in C, in `runtime.c` and `cinterop.c`, and those that oatc's
//! own IR calls. They check each access as an instruction does.

use super::Machine;
use super::code::Register;
use super::fault::{FaultKind, Stop};
use super::memory::{self, Kind, Object};
use super::routine::{GLOBALS, Routine};
use super::word::{Width, Word};
use crate::compiler::ir::global::SymbolId;
use crate::tools::interpret::Cause;

/// The runtime refuses a longer array on every machine, so a test may expect that error.
const MAX_ARRAY_LENGTH: u64 = 1 << 53;
/// What `ll_callback` gives its function, twice.
const CALLBACK_ARGUMENT: u64 = 19;

type Outcome<T> = Result<T, Box<Stop>>;

impl Machine<'_> {
    /// Its arguments are the words of the stack from `first` on.
    pub fn run_routine(
        &mut self,
        routine: Routine,
        symbol: SymbolId,
        first: usize,
        to: Register,
    ) -> Outcome<()> {
        let mut arguments = [0; 3];
        for (argument, &word) in arguments.iter_mut().zip(&self.stack.words[first..]) {
            if word.is_unwritten {
                return Err(self.unwritten(&format!("gives `@{}`", self.name(symbol)), word));
            }
            *argument = word.bits;
        }
        self.stack.words.truncate(first);
        if routine == Routine::Callback {
            self.stack.words.extend([Word::of(CALLBACK_ARGUMENT); 2]);
            return self.call_with(arguments[0], first, None, to);
        }
        self.stack.routine = Some(symbol);
        let result = self.routine(routine, arguments)?;
        self.stack.routine = None;
        self.give(to, result.map_or(Word::UNDEFINED, Word::of));
        Ok(())
    }

    fn routine(
        &mut self,
        routine: Routine,
        [first, second, third]: [u64; 3],
    ) -> Outcome<Option<u64>> {
        let decimal = |number: u64| (number as i64).to_string();
        Ok(Some(match routine {
            Routine::Malloc | Routine::MakeObject => self.new_object(first, false)?,
            Routine::Calloc => self.new_object(first.saturating_mul(second), false)?,
            Routine::AllocArray => self.new_array(0, first, 8)?,
            Routine::NewArray | Routine::MakeArray => self.new_array(first, second, third)?,
            Routine::StringOfInt | Routine::Ltoa => self.new_string(decimal(first).as_bytes())?,
            Routine::StringCat | Routine::Strcat => {
                let both = [self.string(first)?, self.string(second)?].concat();
                self.new_string(&both)?
            }
            // C says only which sign these two results have. They are glibc's.
            Routine::Strcmp => {
                let [one, other] = [self.string(first)?, self.string(second)?]
                    .map(|text| text.into_iter().chain([0]));
                let mut differences =
                    one.zip(other).map(|(one, other)| i64::from(one) - i64::from(other));
                differences.find(|&difference| difference != 0).unwrap_or(0) as u64
            }
            Routine::CPuts => {
                self.procedure(Routine::Puts, [first, 0, 0])?;
                self.string(first)?.len() as u64 + 1
            }
            Routine::LengthOfString | Routine::Strlen => self.string(first)?.len() as u64,
            Routine::Atoi => atoi(&self.string(first)?) as u64,
            Routine::ArrayOfString => self.array_of_string(first)?,
            Routine::StringOfArray => self.string_of_array(0, first)?,
            Routine::PlacedStringOfArray => self.string_of_array(first, second)?,
            Routine::Write if matches!(first as i32, 1 | 2) => {
                let bytes = self.items(second, third, Width::of(8))?;
                self.print(first as i32 as usize - 1, &bytes)?;
                third
            }
            Routine::Write => {
                return Err(self.lacks("files, apart from standard output and standard error"));
            }
            _ => return self.procedure(routine, [first, second, third]).map(|()| None),
        }))
    }

    /// A routine that has no result.
    fn procedure(&mut self, routine: Routine, [first, second, third]: [u64; 3]) -> Outcome<()> {
        let outside = |index, length| Cause::Index { index: index as i64, length: length as i64 };
        match routine {
            Routine::PrintString | Routine::Puts => {
                let mut text = self.string(first)?;
                text.extend((routine == Routine::Puts).then_some(b'\n'));
                self.print(0, &text)
            }
            Routine::PrintInt => self.print(0, itoa::Buffer::new().format(first as i64).as_bytes()),
            Routine::PrintBool => self.print(0, if first != 0 { b"true" } else { b"false" }),
            Routine::AssertNotNull if first == 0 => Err(self.failed_check(Cause::NullArgument)),
            Routine::AssertLength if first == 0 => Err(self.failed_check(Cause::NullArray)),
            Routine::AssertLength => match self.read(first, Width::WORD)? {
                length if (0..length as i64).contains(&(second as i64)) => Ok(()),
                length => Err(self.failed_check(outside(second, length))),
            },
            Routine::IndexFault => self.runtime_error(first, outside(second, third)),
            Routine::NullArrayFault => self.runtime_error(first, Cause::NullArray),
            Routine::NullArgumentFault => self.runtime_error(first, Cause::NullArgument),
            Routine::Refill => self.refill(first),
            Routine::TooManyCalls => {
                Err(self.fault(FaultKind::StackOverflow, Cause::StackOverflow.to_string(), &[]))
            }
            Routine::Exit => Err(Box::new(Stop::Exit(first as u8))),
            _ => Ok(()),
        }
    }

    /// Gives a run of `oat_runs` just one cell, so that each object has bounds of its own.
    fn refill(&mut self, class: u64) -> Outcome<()> {
        let runs = self.module.symbols.iter().find(|(_, symbol)| *symbol.name == *GLOBALS[0]);
        let Some((runs, _)) = runs else {
            return Err(self.lacks("`@oat_refill` without `@oat_runs`"));
        };
        let size = (class / 2 + 1).saturating_mul(8);
        let cell = self.new_object(size, false)?;
        let run = memory::moved(memory::address_of(runs), (class as i64).wrapping_mul(16));
        self.memory.fill(run, bytemuck::cast_slice(&[cell, cell + size]));
        Ok(())
    }

    fn failed_check(&self, message: impl ToString) -> Box<Stop> {
        self.fault(FaultKind::Check, message.to_string(), &[])
    }

    /// An error as oatc's runtime words it. `place` is null, or points to a file, a line and a column.
    fn runtime_error<T>(&mut self, place: u64, cause: Cause) -> Outcome<T> {
        let mut before = String::new();
        if place != 0 {
            let file = self.string(self.read(place, Width::WORD)?)?;
            let [line, column] =
                [8, 12].map(|at| self.read(memory::moved(place, at), Width::of(32)));
            before = format!("{}:{}:{}: ", String::from_utf8_lossy(&file), line?, column?);
        }
        Err(self.failed_check(format!("{before}{cause}\n")))
    }

    fn print(&mut self, stream: usize, bytes: &[u8]) -> Outcome<()> {
        self.streams[stream].write_all(bytes).map_err(|error| Box::new(Stop::CannotWrite(error)))
    }

    fn read(&self, pointer: u64, width: Width) -> Outcome<u64> {
        match self.memory.load(pointer, width, || self.place()) {
            Some(word) if word.is_unwritten => Err(self.unwritten("reads", word)),
            Some(word) => Ok(word.bits),
            None => Err(self.bad_access("reads", pointer, width)),
        }
    }

    /// The low byte of each of `count` items.
    fn items(&mut self, pointer: u64, count: u64, width: Width) -> Outcome<Vec<u8>> {
        let item = |index: u64| {
            self.read(memory::moved(pointer, (index * width.bytes() as u64) as i64), width)
        };
        let bytes: Vec<u8> =
            (0..count).map(|index| Ok(item(index)? as u8)).collect::<Outcome<_>>()?;
        self.exert(count).map(|()| bytes)
    }

    fn string(&mut self, pointer: u64) -> Outcome<Vec<u8>> {
        let text = match self.memory.string(pointer) {
            Ok(text) => text.to_vec(),
            // Reading the byte at which it stops gives the right error.
            Err(end) => self.items(end, 1, Width::of(8))?,
        };
        self.exert(text.len() as u64).map(|()| text)
    }

    fn new_object(&mut self, size: u64, has_length: bool) -> Outcome<u64> {
        let pointer = self.memory.allocate(Object::new(Kind::Heap, self.place(), has_length), size);
        let pointer = pointer.ok_or_else(|| self.out_of_memory())?;
        self.exert(size).map(|()| pointer)
    }

    pub fn new_string(&mut self, text: &[u8]) -> Outcome<u64> {
        let pointer = self.new_object(text.len() as u64 + 1, false)?;
        self.memory.fill(pointer, text);
        Ok(pointer)
    }

    pub fn new_words(&mut self, words: &[u64], has_length: bool) -> Outcome<u64> {
        let pointer = self.new_object(8 * words.len() as u64, has_length)?;
        self.memory.fill(pointer, bytemuck::cast_slice(words));
        Ok(pointer)
    }

    fn new_array(&mut self, place: u64, length: u64, item_bytes: u64) -> Outcome<u64> {
        if (length as i64) < 0 {
            return self.runtime_error(place, Cause::NegativeLength(length as i64));
        }
        if length > MAX_ARRAY_LENGTH {
            return self.runtime_error(place, Cause::OutOfMemory);
        }
        let pointer = self.new_object(length.saturating_mul(item_bytes).saturating_add(8), true)?;
        self.memory.fill(pointer, &length.to_le_bytes());
        Ok(pointer)
    }

    fn array_of_string(&mut self, pointer: u64) -> Outcome<u64> {
        let text = self.string(pointer)?;
        let array = self.new_array(0, text.len() as u64, 8)?;
        for (index, byte) in (1..).zip(text) {
            self.memory.fill(array + 8 * index, &i64::from(byte.cast_signed()).to_le_bytes());
        }
        Ok(array)
    }

    fn string_of_array(&mut self, place: u64, array: u64) -> Outcome<u64> {
        let bytes =
            self.items(memory::moved(array, 8), self.read(array, Width::WORD)?, Width::WORD)?;
        if bytes.contains(&0) {
            return self.runtime_error(place, Cause::ZeroByte);
        }
        self.new_string(&bytes)
    }
}

/// As in C, it stops at the first character that is no digit.
fn atoi(text: &[u8]) -> i64 {
    let (sign, rest) = match text.trim_ascii_start() {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] | rest => (1, rest),
    };
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold(0_i64, |sum, digit| {
        sum.saturating_mul(10).saturating_add(sign * i64::from(digit - b'0'))
    })
}
