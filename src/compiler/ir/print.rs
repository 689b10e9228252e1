//! Writes IR as `.ll` text, with typed pointers, which every clang from 14 on reads.
//! This is the compiler's hottest code, so it appends bytes and does not go through `fmt`.

use super::cfg::{Block, Cfg};
use super::function::{Function, Header};
use super::global::{Constant, Global, Linkage, SymbolId};
use super::instr::*;
use super::module::Module;
use super::stream::{Element, Stream};
use super::text::Text;
use super::types::{Shape, Type};
use crate::base::arena::Id;
use crate::base::stack::with_room;

pub struct Printer<'a> {
    module: &'a Module,
    stream: &'a Stream,
    pub out: &'a mut Text,
}

/// What can stand in a line of IR.
pub trait Printable {
    fn print(self, printer: &mut Printer);
}

macro_rules! put {
    ($printer:expr, $($piece:expr),+) => {{ $(Printable::print($piece, $printer);)+ }};
}

impl<'a> Printer<'a> {
    pub fn new(module: &'a Module, stream: &'a Stream, out: &'a mut Text) -> Self {
        Self { module, stream, out }
    }

    /// What `print` writes, as a string.
    pub fn show(module: &Module, stream: &Stream, print: impl FnOnce(&mut Printer)) -> String {
        let mut text = Text::default();
        print(&mut Printer::new(module, stream, &mut text));
        text.into_string()
    }

    /// A module that holds all of its functions.
    pub fn whole(module: &Module) -> Vec<u8> {
        let (mut text, no_stream) = (Text::default(), Stream::default());
        let printer = &mut Printer::new(module, &no_stream, &mut text);
        printer.type_definitions();
        let mut is_defined = vec![false; module.symbols.len()];
        for (symbol, global) in &module.globals {
            is_defined[symbol.index()] = true;
            printer.global(*symbol, global);
            put!(printer, "\n");
        }
        module.functions.iter().for_each(|one| is_defined[one.header.symbol.index()] = true);
        for (id, symbol) in module.symbols.iter().filter(|(id, _)| !is_defined[id.index()]) {
            match module.types.signature(symbol.ty) {
                Some(_) => printer.declaration(id, "", ""),
                None => printer.imported_global(id),
            }
        }
        for function in &module.functions {
            text.push("\n");
            Printer::new(module, &function.stream, &mut text).function(function, &mut |_| {});
        }
        text.into_bytes()
    }

    /// Each function of a module as a flat list.
    pub fn streams(module: &Module) -> Vec<u8> {
        Self::listing(module, &module.functions, |printer, function| {
            (0..function.stream.elements.len()).for_each(|position| printer.stream_line(position));
        })
    }

    /// Each of these `functions` as blocks, with their edges.
    pub fn graphs<'f>(
        module: &Module,
        functions: impl IntoIterator<Item = &'f Function>,
    ) -> Vec<u8> {
        Self::listing(module, functions, |printer, function| printer.graph(&function.cfg))
    }

    /// The header of each of these `functions`, and under it what `print_body` writes.
    fn listing<'f>(
        module: &Module,
        functions: impl IntoIterator<Item = &'f Function>,
        print_body: impl Fn(&mut Printer, &Function),
    ) -> Vec<u8> {
        let mut text = Text::default();
        for function in functions {
            text.push(if text.len() > 0 { "\n" } else { "" });
            let printer = &mut Printer::new(module, &function.stream, &mut text);
            printer.header(&function.header);
            put!(printer, "\n");
            print_body(printer, function);
        }
        text.into_bytes()
    }

    pub fn type_definitions(&mut self) {
        for (named, fields) in self.module.types.definitions() {
            put!(self, named);
            self.module.types.write_list(" = type { ", fields, " }\n", self.out);
        }
    }

    /// `name` is a symbol or a hoisted global.
    pub fn global(&mut self, name: impl Printable, global: &Global) {
        let kind = match global.linkage {
            Linkage::External => " = global ",
            Linkage::Internal => " = internal global ",
            Linkage::PrivateConstant => " = private constant ",
            Linkage::Shared => " = hidden global ",
            Linkage::SharedConstant => " = hidden constant ",
            Linkage::Borrowed => " = available_externally hidden global ",
            Linkage::BorrowedConstant => " = available_externally hidden constant ",
        };
        put!(self, name, kind, global.ty, " ");
        self.constant(global.ty, &global.value);
    }

    /// Declares a variable that the runtime defines.
    pub fn imported_global(&mut self, symbol: SymbolId) {
        let ty = self.module.symbols[symbol].ty.target();
        put!(self, symbol, " = external dso_local global ", ty, "\n");
    }

    fn constant(&mut self, ty: Type, value: &Constant) {
        match *value {
            Constant::Int(value) => put!(self, value),
            Constant::Null => put!(self, "null"),
            Constant::Address(symbol) => match self.module.address(symbol) {
                address if address.ty == ty => put!(self, symbol),
                address => put!(self, "bitcast (", address, " to ", ty, ")"),
            },
            Constant::Offset(base, bytes) => {
                put!(self, "bitcast (i8* getelementptr (i8, i8* ");
                self.constant(Type::I8.pointer(), &base.map_or(Constant::Null, Constant::Address));
                put!(self, ", i64 ", bytes, ") to ", ty, ")");
            }
            Constant::Zeros => put!(self, "zeroinitializer"),
            Constant::Undefined => put!(self, "undef"),
            Constant::Text(ref bytes) => put!(self, "c\"", Escaped(bytes), "\\00\""),
            Constant::Aggregate(ref parts) => {
                let types = &self.module.types;
                let (open, part_types, close) = match types.shape(ty) {
                    Some(Shape::Array { item, .. }) => ("[", std::slice::from_ref(item), "]"),
                    _ => (
                        "{ ",
                        types.fields(ty).expect("an aggregate should be an array or a struct"),
                        " }",
                    ),
                };
                put!(self, open);
                for (position, (part, &ty)) in
                    parts.iter().zip(part_types.iter().cycle()).enumerate()
                {
                    put!(self, separator(position), ty, " ");
                    with_room(|| self.constant(ty, part));
                }
                put!(self, close);
            }
        }
    }

    /// `result_attributes` ends with a space, and each of `attributes` starts with one.
    pub fn declaration(&mut self, symbol: SymbolId, result_attributes: &str, attributes: &str) {
        let (types, ty) = (&self.module.types, self.module.symbols[symbol].ty);
        let (result, parameters) = types.signature(ty).expect("only a function should be declared");
        put!(self, "declare ", result_attributes, result, " ", symbol);
        types.write_parameters(parameters, types.is_variadic(ty), self.out);
        put!(self, attributes, "\n");
    }

    /// The `define` line, without its `{`.
    pub fn header(&mut self, header: &Header) {
        let result = self.module.types.result(self.module.symbols[header.symbol].ty);
        let linkage = match header.linkage {
            Linkage::External => "",
            Linkage::Internal | Linkage::PrivateConstant => "internal ",
            Linkage::Shared | Linkage::SharedConstant => "hidden ",
            Linkage::Borrowed | Linkage::BorrowedConstant => "available_externally hidden ",
        };
        put!(self, "define ", linkage, result);
        put!(self, " ", header.symbol, &self.stream.parameters[..], header.attributes);
        put!(self, header.copy_attributes);
        if let Some(subprogram) = header.subprogram {
            put!(self, " !dbg ", subprogram);
        }
    }

    pub fn hoisted_globals(&mut self, cfg: &Cfg) {
        for &position in &cfg.globals {
            self.element(position);
            put!(self, "\n");
        }
    }

    /// A whole function. `drain` may empty the text at any line, so that not even one function
    /// need be held whole.
    pub fn function(&mut self, function: &Function, drain: &mut impl FnMut(&mut Text)) {
        let Function { header, cfg, .. } = function;
        self.header(header);
        put!(self, " {\n");
        for (index, block) in cfg.blocks.iter().enumerate() {
            // In someone else's function, the name `entry` may be taken.
            if block.label.is_some() || !self.module.was_read() {
                put!(self, block, ":\n");
            }
            for position in cfg.positions(index, self.stream) {
                put!(self, "  ");
                self.element(position);
                put!(self, "\n");
                drain(self.out);
            }
        }
        put!(self, "}\n");
        for (id, text) in &self.stream.metadata {
            self.metadata(*id, text);
        }
    }

    /// One line of a stream, which says what is to be hoisted.
    pub fn stream_line(&mut self, position: usize) {
        let (before, after) = match self.stream.elements[position] {
            Element::Label(_) => ("", "\n"),
            Element::Instr(_) | Element::Terminator(_) => ("  ", "\n"),
            Element::Entry(_) | Element::Global(_) => ("  ", " ; hoisted\n"),
        };
        put!(self, before);
        self.element(position);
        put!(self, after);
    }

    /// The blocks of a graph, each after a line that says where it leads.
    fn graph(&mut self, cfg: &Cfg) {
        for (index, block) in cfg.blocks.iter().enumerate() {
            put!(self, block, " ->");
            for (position, next) in cfg.successors(index).iter().enumerate() {
                put!(self, if position == 0 { " " } else { ", " }, &cfg.blocks[*next]);
            }
            put!(self, if cfg.successors(index).is_empty() { " (end)\n" } else { "\n" });
            for position in cfg.positions(index, self.stream) {
                put!(self, "  ");
                self.element(position);
                put!(self, "\n");
            }
        }
    }

    pub fn metadata(&mut self, id: Metadata, text: &str) {
        put!(self, id, " = ", text, "\n");
    }

    /// The element at `position` of the stream, without indentation or line end.
    #[inline(always)]
    pub fn element(&mut self, position: usize) {
        match self.stream.elements[position] {
            Element::Label(label) => return put!(self, label, ":"),
            Element::Global(global) => return self.global(global, &self.stream.globals[global]),
            Element::Entry(ref instr) => return self.instr(instr),
            // It has a location of its own.
            Element::Instr(ref instr @ Instr { op: Op::Describe { .. }, .. }) => {
                return self.instr(instr);
            }
            Element::Instr(ref instr) => self.instr(instr),
            Element::Terminator(ref terminator) => self.terminator(terminator),
        }
        if let Some(location) = self.stream.location(position) {
            put!(self, location);
        }
    }

    fn instr(&mut self, instr: &Instr) {
        if let Some(result) = instr.result {
            put!(self, result, " = ");
        }
        match instr.op {
            Op::Binary { op, left, right } => put!(self, op.mnemonic(), " ", left, ", ", right),
            Op::Compare { test, left, right } => {
                put!(self, "icmp ", test.mnemonic(), " ", left, ", ", right)
            }
            Op::Alloca { ty, count: None } => put!(self, "alloca ", ty),
            Op::Alloca { ty, count: Some(count) } => put!(self, "alloca ", ty, ", ", count),
            Op::Load { address, hints } => {
                put!(self, "load ", address.ty.target(), ", ", address, hints)
            }
            Op::Store { value, address, hints } => {
                put!(self, "store ", value, ", ", Value::new(value.ty.pointer(), address), hints);
            }
            Op::Call { result, callee, arguments, hints } => {
                put!(self, if hints.is_tail { "tail call " } else { "call " });
                // The arguments do not show the type of a function such as `printf`.
                let is_variadic = self.module.types.is_variadic(callee.ty);
                put!(self, if is_variadic { callee.ty.target() } else { result });
                put!(self, " ", callee.operand, &self.stream.lists[arguments]);
                if hints.is_never_inlined {
                    put!(self, " noinline");
                }
                put!(self, Hints { alias_tag: hints.alias_tag, range: None });
            }
            Op::Convert { how, value, to } => put!(self, how.mnemonic(), " ", value, " to ", to),
            Op::Address { base, indices, is_in_bounds } => {
                put!(self, "getelementptr ");
                if is_in_bounds {
                    put!(self, "inbounds ");
                }
                put!(self, base.ty.target(), ", ", base);
                for &index in &self.stream.lists[indices] {
                    put!(self, ", ", index);
                }
            }
            Op::Select { condition, choices } => {
                put!(self, "select i1 ", condition);
                self.stream.lists[choices].iter().for_each(|&choice| put!(self, ", ", choice));
            }
            Op::Phi { choices, sources } => {
                let pairs =
                    self.stream.lists[choices].iter().zip(&self.stream.label_lists[sources]);
                for (position, (choice, &source)) in pairs.enumerate() {
                    match position {
                        0 => put!(self, "phi ", choice.ty, " "),
                        _ => put!(self, ", "),
                    }
                    put!(self, "[ ", choice.operand, ", %", source, " ]");
                }
            }
            Op::Describe { slot, variable, location } => {
                put!(self, "call void @llvm.dbg.declare(metadata ", slot, ", metadata ", variable);
                put!(self, ", metadata !DIExpression())", location);
            }
        }
    }

    fn terminator(&mut self, terminator: &Terminator) {
        match *terminator {
            Terminator::Return(None) => put!(self, "ret void"),
            Terminator::Return(Some(value)) => put!(self, "ret ", value),
            Terminator::Jump(target) => put!(self, "br label %", target),
            Terminator::Branch { condition, yes, no } => {
                put!(self, "br i1 ", condition, ", label %", yes, ", label %", no);
            }
            Terminator::Unreachable => put!(self, "unreachable"),
        }
    }
}

fn separator(position: usize) -> &'static str {
    if position == 0 { "" } else { ", " }
}

/// Bytes as they stand between the quotes of a string.
struct Escaped<'a>(&'a [u8]);

/// `text` as a string of the IR, quotes included.
pub fn quoted(text: &str) -> String {
    let mut bytes = Text::default();
    Escaped(text.as_bytes()).append_to(&mut bytes, false);
    format!("\"{}\"", bytes.into_string())
}

impl Escaped<'_> {
    fn append_to(self, out: &mut Text, has_raw_spacing: bool) {
        let hex = |digit: u8| b"0123456789ABCDEF"[usize::from(digit)];
        for &byte in self.0 {
            match byte {
                b' '..=b'~' if byte != b'"' && byte != b'\\' => out.push([byte]),
                b'\n' | b'\t' if has_raw_spacing => out.push([byte]),
                _ => out.push([b'\\', hex(byte >> 4), hex(byte & 15)]),
            }
        }
    }
}

macro_rules! pieces {
    ($printer:ident: $($piece:ident: $ty:ty => $print:expr,)*) => {$(
        impl Printable for $ty {
            #[inline]
            fn print(self, $printer: &mut Printer) {
                let $piece = self;
                $print
            }
        }
    )*};
}

pieces! { p:
    text: &str => p.out.push(text),
    bytes: Escaped<'_> => bytes.append_to(p.out, p.module.has_raw_spacing),
    number: i64 => match number {
        0..=9 => p.out.push([b'0' + number as u8]),
        _ => put!(p, itoa::Buffer::new().format(number)),
    },
    number: u32 => put!(p, i64::from(number)),
    ty: Type => p.module.types.write(ty, p.out),
    label: Label => p.stream.write_local_name(label.0, p.out),
    block: &Block => match block.label {
        Some(label) => put!(p, label),
        None => put!(p, "entry"),
    },
    temp: Temp => put!(p, "%", Label(temp.0)),
    symbol: SymbolId => put!(p, "@", &*p.module.symbols[symbol].name),
    node: Metadata => put!(p, "!", node.0),
    value: Value => match value.operand {
        Operand::Temp(temp) => put!(p, value.ty, " %", Label(temp.0)),
        operand => put!(p, value.ty, " ", operand),
    },
    global: Id<Global> => {
        put!(p, "@");
        p.out.push(p.stream.global_name(global));
    },
    operand: Operand => match operand {
        Operand::Int(value) => put!(p, value),
        Operand::Null => put!(p, "null"),
        Operand::Temp(temp) => put!(p, temp),
        Operand::Symbol(symbol) => put!(p, symbol),
        Operand::Hoisted(global) => put!(p, global),
        Operand::FirstByte(global) => {
            put!(p, "bitcast (", p.stream.globals[global].ty, "* ", global, " to i8*)");
        }
        Operand::Constant(id) => {
            let (ty, value) = &p.stream.constants[id];
            p.constant(*ty, value)
        }
    },
    values: &[Value] => {
        put!(p, "(");
        for (position, &value) in values.iter().enumerate() {
            put!(p, separator(position), value);
        }
        put!(p, ")");
    },
    hints: Hints => {
        if let Some(tag) = hints.alias_tag {
            put!(p, ", !tbaa ", tag);
        }
        if let Some(range) = hints.range {
            put!(p, ", !range ", range);
        }
    },
    location: Location => if location.line > 0 {
        // LLVM keeps a column in 16 bits.
        let column = if location.column > 0xFFFF { 0 } else { location.column };
        put!(p, ", !dbg !DILocation(line: ", location.line, ", column: ", column);
        put!(p, ", scope: ", location.scope, ")");
    },
}
