//! Has the rules for whole programs and their declarations. It first collects the structs `H`, then
//! the functions and globals `G`, and then checks each function's body.

use super::references::{Entity, Role};
use super::rule::Rule;
use super::scope::{self, Definition, Excuse};
use super::tree::{Function, FunctionId, Global, StmtId};
use super::types::{Struct, StructId, Type, TypeKind};
use super::{Checker, errors};
use crate::base::arena::List;
use crate::base::source::Span;
use crate::base::stack::with_room;
use crate::compiler::syntax::ast::{self, Ast, Binding, DeclKind, Name};

impl<'a> Checker<'a> {
    pub(super) fn typ_prog(&mut self, trees: &[&'a Ast]) {
        let decls: Vec<_> =
            trees.iter().flat_map(|&ast| ast.decls.iter().map(move |decl| (ast, decl))).collect();
        let mut structs = Vec::new();
        let mut functions = Vec::new();
        for &(ast, decl) in &decls {
            match decl.kind {
                DeclKind::Struct { name, fields } => {
                    structs.push((ast, self.declare_struct(ast[name], decl.span), fields))
                }
                DeclKind::Broken => {
                    let names = scope::words(self.source, decl.span, &self.program.names);
                    self.excused.everywhere.names.extend(names);
                }
                _ => {}
            }
            let header_end = match decl.kind {
                DeclKind::Function { body, .. } => ast[body].span.start,
                _ => decl.span.end,
            };
            for &doubt in ast.doubts.within(Span::new(decl.span.start, header_end)) {
                self.excused.everywhere.add(self.source, doubt, &self.program.names);
            }
        }
        for (ast, id, fields) in structs {
            self.ast = ast;
            self.typ_tdeclok(id, fields);
        }
        for (index, &(ast, decl)) in decls.iter().enumerate() {
            self.ast = ast;
            match decl.kind {
                DeclKind::Function { result, name, parameters, body } => {
                    let id = self.declare_function(decl.span, result, ast[name], parameters);
                    // A `}` too many ends a function early, and breaks what follows it.
                    let next = decls.get(index + 1).map(|(_, next)| next.kind);
                    functions.push((ast, id, body, matches!(next, Some(DeclKind::Broken))));
                }
                DeclKind::Global { name, .. } => {
                    self.define(ast[name], Definition::LaterVariable(ast[name].span))
                }
                _ => {}
            }
        }
        for &(ast, decl) in &decls {
            if let DeclKind::Global { name, value } = decl.kind {
                self.ast = ast;
                self.typ_gdecl(ast[name], value, decl.span);
            }
        }
        for (ast, id, body, may_be_cut_short) in functions {
            self.ast = ast;
            self.excused.missing_return = may_be_cut_short;
            self.typ_fdeclok(id, body);
        }
        self.fill_blanks();
        self.lint();
    }

    fn declare_struct(&mut self, name: Name, whole: Span) -> StructId {
        let declared = Struct {
            name: name.symbol,
            span: name.span,
            whole,
            fields: Vec::new(),
            is_value: false,
        };
        let id = self.program.types.structs.add(declared);
        self.program.types.intern(TypeKind::Struct(id));
        self.refer(name.span, Entity::Struct(id), Role::Declaration);
        let first = *self.structs.entry(name.symbol).or_insert(id);
        if first != id {
            let first = self.program.types.structs[first].span;
            self.fail(Rule::Prog, self.duplicate("struct", name, first));
        }
        id
    }

    /// TYP_TDECLOK: the fields are distinct, and their types are well formed.
    fn typ_tdeclok(&mut self, id: StructId, fields: List<Binding>) {
        for field in &self.ast[fields] {
            let name = self.ast[field.name];
            let ty = self.well_formed(field.ty, Rule::TdeclOk);
            let earlier = &self.program.types.structs[id].fields;
            if let Some(&first) = self.fields.get(&(id, name.symbol)) {
                self.fail(
                    Rule::TdeclOk,
                    self.duplicate("field", name, earlier[first as usize].span),
                );
            } else {
                let index = earlier.len() as u32;
                self.fields.insert((id, name.symbol), index);
                self.refer(name.span, Entity::Field(id, index), Role::Declaration);
                self.program.types.add_field(
                    id,
                    name.symbol,
                    ty,
                    self.ast[field.ty].span.to(name.span),
                );
            }
        }
    }

    /// Enters a function's type in `G`. Its locals are only its parameters until its body is checked.
    fn declare_function(
        &mut self,
        span: Span,
        result: ast::TypeId,
        name: Name,
        parameters: List<Binding>,
    ) -> FunctionId {
        let id = FunctionId::new(self.program.functions.len());
        self.refer(name.span, Entity::Function(id), Role::Declaration);
        let result_span = self.ast[result].span;
        let result = self.well_formed(result, Rule::FdeclOk);
        for parameter in &self.ast[parameters] {
            let name = self.ast[parameter.name];
            let ty = self.well_formed(parameter.ty, Rule::FdeclOk);
            if let Some(first) = self.locals.latest(name.symbol) {
                self.fail(Rule::FdeclOk, self.duplicate("parameter", name, first.span));
            }
            let whole = self.ast[parameter.ty].span.to(name.span);
            let slot = self.locals.declare(name.symbol, whole, ty);
            self.refer(name.span, Entity::Local(id, slot), Role::Declaration);
        }
        let locals = self.locals.finish_function();
        let parameter_types: Vec<Type> = locals.items().iter().map(|local| local.ty).collect();
        self.program.functions.add(Function {
            name: name.symbol,
            name_span: name.span,
            span,
            ty: self.program.types.function(parameter_types, result),
            result,
            result_span,
            parameter_count: parameters.len(),
            locals,
            body: StmtId::new(0),
            escapes: false,
        });
        self.define(name, Definition::Function(id));
        id
    }

    /// Functions, globals and built-ins share one name space.
    fn define(&mut self, name: Name, definition: Definition) {
        let first = match self.globals.get(name.symbol) {
            None => return self.globals.set(name.symbol, definition),
            Some(Definition::Builtin(builtin)) => {
                return self.fail(Rule::Prog, errors::duplicate_builtin(builtin, name.span));
            }
            Some(Definition::Function(first)) => self.program[first].name_span,
            Some(Definition::Variable(first)) => self.program[first].name_span,
            Some(Definition::LaterVariable(first)) => first,
        };
        self.fail(Rule::Prog, self.duplicate("function or global", name, first));
    }

    /// TYP_GDECL: the value sees every function, and the globals above it.
    fn typ_gdecl(&mut self, name: Name, value: ast::ExprId, span: Span) {
        let value = self.expr(value);
        let global =
            Global { name: name.symbol, name_span: name.span, span, value, is_assigned: false };
        let id = self.program.globals.add(global);
        self.refer(name.span, Entity::Global(id), Role::Declaration);
        if matches!(self.globals.get(name.symbol), Some(Definition::LaterVariable(at)) if at == name.span)
        {
            self.globals.set(name.symbol, Definition::Variable(id));
        }
    }

    /// TYP_FDECLOK: with the parameters as `L`, the body always returns.
    fn typ_fdeclok(&mut self, id: FunctionId, body: ast::StmtId) {
        self.function = Some(id);
        for parameter in self.program[id].parameters() {
            self.locals.declare(parameter.name, parameter.span, parameter.ty);
        }
        self.excuse_doubts(id, body);
        let body = self.stmt(body);
        let function = &mut self.program.functions[id];
        function.body = body;
        function.locals = self.locals.finish_function();
        self.excused.in_function = Excuse::default();

        let may_fall_off = self.is_v1() && self.program[id].result == Type::VOID;
        if !self.program[body].returns && !may_fall_off && !self.excused.missing_return {
            self.fail(Rule::FdeclOk, self.missing_return(id));
        }
    }

    /// Text that did not parse may have declared a local, or returned.
    fn excuse_doubts(&mut self, function: FunctionId, body: ast::StmtId) {
        for &doubt in self.ast.doubts.within(self.ast[body].span) {
            self.excused.in_function.add(self.source, doubt, &self.program.names);
            self.excused.missing_return = true;
        }
        let has_broken_header = self.program.names[self.program[function].name].is_empty();
        self.excused.in_function.covers_all |= has_broken_header;
    }

    /// `H ⊢ t`: every struct that a written type names is declared.
    pub(super) fn well_formed(&mut self, written: ast::TypeId, rule: Rule) -> Type {
        let kind = match self.ast[written].kind {
            ast::TypeKind::Int => return Type::INT,
            ast::TypeKind::Bool => return Type::BOOL,
            ast::TypeKind::String => return Type::STRING,
            ast::TypeKind::Void => return Type::VOID,
            ast::TypeKind::Broken => return Type::UNKNOWN,
            ast::TypeKind::Struct(name) => {
                self.find_struct(self.ast[name], rule).map_or(TypeKind::Unknown, TypeKind::Struct)
            }
            ast::TypeKind::Array(element) => {
                TypeKind::Array(with_room(|| self.well_formed(element, rule)))
            }
            ast::TypeKind::Nullable(inner) => TypeKind::Nullable(self.well_formed(inner, rule)),
            ast::TypeKind::Function { parameters, result } => {
                return with_room(|| {
                    let parameters = self.ast[parameters].iter();
                    let parameters: Vec<Type> =
                        parameters.map(|&ty| self.well_formed(ty, rule)).collect();
                    let result = self.well_formed(result, rule);
                    self.program.types.function(parameters, result)
                });
            }
        };
        self.program.types.intern(kind)
    }

    pub(super) fn find_struct(&mut self, name: Name, rule: Rule) -> Option<StructId> {
        let found = self.structs.get(&name.symbol).copied();
        match found {
            Some(id) => self.refer(name.span, Entity::Struct(id), Role::Read),
            None if self.excused.everywhere.contains(name.symbol) => {}
            None => self.fail(rule, self.unknown_struct(name)),
        }
        found
    }
}
