//! Turns what only a call with `tables = [...]` may write into plain Rust.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ExprClosure, GenericArgument, Ident, PathArguments, Type, parse_quote};

use super::tables::ListedTable;
use crate::inspect::{
    Code, alike, is_compound_assignment, is_one_of, name_of, root_of, untyped, without_parentheses,
};

const METHODS: &[&str] = &[
    "min",
    "max",
    "lt",
    "le",
    "gt",
    "ge",
    "eq",
    "ne",
    "select",
    "cast",
    "abs",
    "abs_diff",
    "pow",
    "powi",
    "sqrt",
    "saturating_add",
    "saturating_sub",
    "saturating_mul",
    "wrapping_add",
    "wrapping_sub",
    "wrapping_mul",
];
const REDUCTIONS: &[&str] = &["sum", "product", "min", "max"];

pub fn translate(private: &TokenStream, closure: &mut ExprClosure, tables: &[ListedTable]) {
    closure.inputs.iter_mut().for_each(|row| *row = untyped(row).clone());
    closure.output = syn::ReturnType::Default;
    let mut dialect =
        Dialect { private, values: tables.iter().map(|table| table.name.clone()).collect() };
    dialect.spread(&closure.body);
    dialect.visit_expr_mut(&mut closure.body);
}

struct Dialect<'a> {
    private: &'a TokenStream,
    /// The tables, and the variables that may get values from them, whatever their scope.
    values: Vec<Ident>,
}

impl Dialect<'_> {
    fn reads_values(&self, expr: &Expr) -> bool {
        expr.has(|part| {
            name_of(part).is_some_and(|name| {
                name == "constant" || self.values.iter().any(|value| alike(value, name))
            })
        })
    }

    fn spread(&mut self, body: &Expr) {
        loop {
            let mut more: Vec<Ident> = Vec::new();
            let mut bind = |pattern: &syn::Pat| {
                more.extend(pattern.bindings().into_iter().map(|binding| binding.ident))
            };
            let mut written = Vec::new();
            body.parts().into_iter().for_each(|expr| {
                let statements = match expr {
                    Expr::Block(block) => &block.block.stmts[..],
                    Expr::If(branch) => &branch.then_branch.stmts,
                    Expr::While(repeat) => &repeat.body.stmts,
                    Expr::Loop(repeat) => &repeat.body.stmts,
                    Expr::ForLoop(repeat) => &repeat.body.stmts,
                    _ => &[],
                };
                for statement in statements {
                    if let syn::Stmt::Local(local) = statement
                        && local.init.as_ref().is_some_and(|init| self.reads_values(&init.expr))
                    {
                        bind(&local.pat);
                    }
                }
                match expr {
                    Expr::ForLoop(repeat) if self.reads_values(&repeat.expr) => bind(&repeat.pat),
                    Expr::ForLoop(repeat)
                        if repeat
                            .pat
                            .bindings()
                            .iter()
                            .any(|binding| self.values.contains(&binding.ident)) =>
                    {
                        written
                            .extend(root_of(&repeat.expr).filter(|_| lends(&repeat.expr)).cloned());
                    }
                    Expr::Let(test) if self.reads_values(&test.expr) => bind(&test.pat),
                    Expr::MethodCall(call) if self.reads_values(expr) => {
                        let closures = call.args.iter().filter_map(|argument| {
                            if let Expr::Closure(closure) = argument { Some(closure) } else { None }
                        });
                        closures.flat_map(|closure| &closure.inputs).for_each(&mut bind);
                    }
                    Expr::Assign(assign) if self.reads_values(&assign.right) => match &*assign.left
                    {
                        Expr::Tuple(places) => {
                            written.extend(places.elems.iter().filter_map(root_of).cloned())
                        }
                        place => written.extend(root_of(place).cloned()),
                    },
                    Expr::Binary(update)
                        if is_compound_assignment(&update.op)
                            && self.reads_values(&update.right) =>
                    {
                        written.extend(root_of(&update.left).cloned());
                    }
                    _ => {}
                }
            });
            more.extend(written);
            more.retain(|name| !self.values.contains(name));
            if more.is_empty() {
                return;
            }
            self.values.extend(more);
        }
    }

    fn convert(&self, expr: &mut Expr, method: &str) {
        let private = self.private;
        let method = format_ident!("{method}");
        let value = without_parentheses(expr);
        *expr = parse_quote!(#private::Convert(#value).#method());
    }
}

fn lends(source: &Expr) -> bool {
    source.has(|part| match part {
        Expr::Reference(borrow) => borrow.mutability.is_some(),
        Expr::MethodCall(call) => call.method == "iter_mut",
        _ => false,
    })
}

impl VisitMut for Dialect<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let has_values = self.reads_values(expr);
        visit_mut::visit_expr_mut(self, expr);
        match expr {
            Expr::Call(call)
                if name_of(&call.func).is_some_and(|name| name == "constant")
                    && call.args.len() == 1 =>
            {
                *expr = call.args[0].clone();
            }
            Expr::MethodCall(call)
                if has_values && call.args.is_empty() && is_one_of(&call.method, REDUCTIONS) =>
            {
                call.method = format_ident!("lanes_{}", call.method, span = call.method.span());
                call.turbofish = None;
            }
            Expr::MethodCall(call) if has_values && is_one_of(&call.method, METHODS) => {
                self.convert(&mut call.receiver, "into_lanes");
                self.convert(expr, "into_plain");
            }
            // A function of the user's gets lanes. One of a type, such as `u32::from`, never could.
            Expr::Call(call)
                if name_of(&call.func)
                    .is_some_and(|name| !name.to_string().starts_with(char::is_uppercase))
                    && has_values =>
            {
                for argument in &mut call.args {
                    if self.reads_values(argument)
                        && !matches!(argument, Expr::Closure(_) | Expr::Reference(_))
                    {
                        self.convert(argument, "into_lanes");
                    }
                }
                self.convert(expr, "into_plain");
            }
            _ => {}
        }
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let tokens = &call.tokens;
        if call.path.is_ident("vec") {
            let mut list = crate::groups::expression(quote::quote!([#tokens]));
            self.visit_expr_mut(&mut list);
            if let Some(TokenTree::Group(brackets)) = list.to_token_stream().into_iter().last() {
                call.tokens = brackets.stream();
            }
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_type_mut(&mut self, ty: &mut Type) {
        visit_mut::visit_type_mut(self, ty);
        let Type::Path(path) = ty else { return };
        let Some(last) = path.path.segments.last().filter(|_| path.qself.is_none()) else { return };
        match &last.arguments {
            PathArguments::AngleBracketed(types) if last.ident == "Lanes" => {
                if let Some(GenericArgument::Type(number)) = types.args.first() {
                    *ty = number.clone();
                }
            }
            PathArguments::None if last.ident == "Item" && path.path.segments.len() == 1 => {
                *ty = parse_quote!(usize)
            }
            _ => {}
        }
    }
}
