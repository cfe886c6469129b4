//! What is known while a closure is translated into its traced closure.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprClosure, Ident, Lifetime};

use super::inference::Witnesses;
use super::methods::{Family, is_in};
use super::names::{Names, own};
use crate::inspect::{
    Code, alike, gives_scalar, is_capitalised, is_compound_assignment, is_named, is_one_of,
    is_range, name_of, root_of, without_parentheses,
};

/// What a variable holds, as far as the syntax shows. The tracer checks the first three, so a wrong
/// guess between them can lose the lanes but cannot change a result.
#[derive(Clone)]
pub enum Role {
    Plain,
    List(List),
    /// A struct whose fields may be running values. Its store has references to its bases.
    Struct(Access),
    Iterator(Box<Elements>),
    /// A closure that was translated too.
    Helper,
}

/// How a variable holds a struct.
#[derive(Clone, PartialEq)]
pub enum Access {
    /// It is `&self`.
    Shared,
    /// It is a `&mut`.
    Lent,
    /// It owns it, and this store takes new bases.
    Owned(Ident),
}

/// What is known of an array, a slice or a collection whose elements the tracer follows one by one.
#[derive(Clone, Default)]
pub struct List {
    /// A store of references to its elements, by which fragments get those in their own type.
    pub store: Option<Ident>,
    /// Whether it may be another collection than a `Vec`, so that only a twin can use that store.
    pub may_be_other: bool,
    /// Whether it is sure to be a shared reference, so that a loop over it gives references.
    pub is_borrowed: bool,
    /// Whether the store is its own, and takes new elements.
    pub can_hold: bool,
    /// Whether it is the row, or a slice of it.
    pub is_row: bool,
    /// The runtime's `Keys`, if it is a set or a map that the closure has made.
    pub keys: Option<Ident>,
}

impl Role {
    /// A list of which nothing more is known.
    pub const LIST: Self = Self::List(List {
        store: None,
        may_be_other: false,
        is_borrowed: false,
        can_hold: false,
        is_row: false,
        keys: None,
    });

    /// Whether the traced closure has code under this name, in place of a variable.
    pub fn is_code(&self) -> bool {
        matches!(self, Self::Iterator(_) | Self::Helper)
    }

    pub fn as_list(&self) -> Option<&List> {
        if let Self::List(list) = self { Some(list) } else { None }
    }

    pub fn is_list(&self) -> bool {
        self.as_list().is_some()
    }

    pub fn is_row(&self) -> bool {
        self.as_list().is_some_and(|list| list.is_row)
    }

    pub fn store(&self) -> Option<&Ident> {
        self.as_list().filter(|list| !list.may_be_other)?.store.as_ref()
    }

    /// That of a shared reference to it.
    pub fn borrowed(mut self) -> Self {
        if let Self::List(list) = &mut self {
            list.is_borrowed = true;
        }
        self
    }
}

/// The store of a list that is taking new elements.
#[derive(Clone, Copy)]
pub struct Holder<'a> {
    pub store: &'a Ident,
    /// Whether they come by `extend`, which also takes references to elements.
    pub is_extending: bool,
}

impl Holder<'_> {
    /// The code that moves an element there, and gives a reference to it.
    pub fn hold(self, element: &TokenStream) -> TokenStream {
        let store = self.store;
        if self.is_extending {
            quote!(#store.hold_item(#element)?)
        } else {
            quote!(#store.hold(#element))
        }
    }
}

/// What is known of an iterator's elements.
#[derive(Clone)]
pub enum Elements {
    /// They are values with this role.
    Values(Role),
    /// They are also in this store, in the user's own type.
    Stored(Ident),
    Pairs(Box<[Elements; 2]>),
    /// They are tuples of any length, with such parts.
    Tuples(Box<Elements>),
}

impl Elements {
    pub const PLAIN: Self = Self::Values(Role::Plain);

    /// What is known of one part of each.
    pub fn part(&self, index: isize) -> &Self {
        match (self, index) {
            (Self::Pairs(halves), 0 | 1) => &halves[index as usize],
            (Self::Tuples(parts), _) => parts,
            _ => &Self::PLAIN,
        }
    }
}

/// A variable of the user's closure.
pub struct Local {
    pub name: Ident,
    pub is_mutable: bool,
    /// Whether it is sure to be one item of the row.
    pub is_item: bool,
    pub role: Role,
}

/// A function or a closure that is declared inside the closure.
#[derive(Clone)]
pub struct LocalTwin {
    pub function: Ident,
    pub twin: Option<Ident>,
}

/// Gives the statement that declares the twin of a closure under a name. The last argument is the witness of its result.
pub type TwinWriter =
    fn(&Translator<'_>, &Ident, ExprClosure, Option<&Ident>) -> Option<TokenStream>;

/// A loop that the code at hand is inside.
pub struct Loop {
    pub label: Option<Lifetime>,
    pub exit: Ident,
}

pub struct Translator<'a> {
    pub names: &'a Names,
    pub witnesses: Witnesses,
    /// The variables in scope, the innermost last.
    pub locals: Vec<Local>,
    pub twins: Vec<LocalTwin>,
    pub write_twin: TwinWriter,
    /// The store of the row's items.
    pub row_store: Option<Ident>,
    /// The parameters of a function that are `&mut`s.
    pub lent: Vec<Ident>,
    /// The functions in `helpers = [...]`.
    pub listed: &'a [String],
    pub loops: Vec<Loop>,
    /// The `Exit` of `return` and `?`.
    pub function_exit: Ident,
    /// The number of each expression that a fragment was made of.
    sites: HashMap<*const Expr, usize>,
    fresh_numbers: usize,
}

impl<'a> Translator<'a> {
    pub fn new(names: &'a Names, listed: &'a [String], write_twin: TwinWriter) -> Self {
        Self {
            names,
            witnesses: Witnesses::default(),
            locals: Vec::new(),
            twins: Vec::new(),
            write_twin,
            row_store: None,
            lent: Vec::new(),
            listed,
            loops: Vec::new(),
            function_exit: own("exit"),
            sites: HashMap::new(),
            fresh_numbers: 0,
        }
    }

    pub fn fresh_number(&mut self) -> usize {
        self.fresh_numbers += 1;
        self.fresh_numbers
    }

    pub fn fresh(&mut self, name: &str) -> Ident {
        own(&format!("{name}_{}", self.fresh_number()))
    }

    /// The number that all fragments made of one expression of the user's have.
    pub fn site_of(&mut self, expr: &Expr) -> usize {
        let fresh = self.fresh_number();
        *self.sites.entry(expr).or_insert(fresh)
    }

    pub fn local(&self, name: &Ident) -> Option<&Local> {
        self.locals.iter().rfind(|local| alike(&local.name, name))
    }

    pub fn local_of(&self, expr: &Expr) -> Option<&Local> {
        self.local(name_of(expr)?)
    }

    /// How a variable holds a struct whose fields may be running values, if it does.
    pub fn struct_of(&self, variable: &Expr) -> Option<&Access> {
        if let Role::Struct(access) = &self.local_of(variable)?.role { Some(access) } else { None }
    }

    /// Whether it is such a variable, and may be changed.
    pub fn is_changing_struct(&self, variable: &Expr) -> bool {
        self.struct_of(variable).is_some_and(|access| *access != Access::Shared)
    }

    pub fn mentions_locals(&self, code: &impl Code) -> bool {
        code.has(|expr| self.local_of(expr).is_some() || matches!(expr, Expr::Macro(_)))
    }

    /// Whether some code may write to a variable that is declared outside it.
    pub fn assigns_outside(&self, code: &Expr) -> bool {
        let is_outside =
            |place: &Expr| root_of(place).is_none_or(|root| self.local(root).is_some());
        let is_lent = |argument: &Expr| self.lent.iter().any(|name| is_named(argument, name));
        code.has(|part| match part {
            Expr::Assign(assign) => is_outside(&assign.left),
            Expr::Binary(update) => is_compound_assignment(&update.op) && is_outside(&update.left),
            Expr::Reference(borrow) => borrow.mutability.is_some() && is_outside(&borrow.expr),
            Expr::MethodCall(call) if is_in(&call.method, &[Family::Lending]) => {
                is_outside(&call.receiver)
            }
            Expr::MethodCall(call) if self.is_changing_struct(&call.receiver) => true,
            Expr::MethodCall(call)
                if is_in(&call.method, &[Family::Mutation]) && !call.args.iter().any(is_lent) =>
            {
                root_of(&call.receiver)
                    .and_then(|root| self.local(root))
                    .is_some_and(|it| it.is_mutable || it.role.is_list())
            }
            Expr::MethodCall(call) => call.args.iter().any(is_lent),
            Expr::Call(call) => call.args.iter().any(is_lent),
            _ => false,
        })
    }

    /// Whether an expression is likely to give a number that no table of a few items can hold.
    pub fn gives_running_number(&self, expr: &Expr) -> bool {
        let is_list = |part: &Expr| self.role_of_root(part).is_some_and(Role::is_list);
        let is_whole = |part: &Expr| {
            let target = if let Expr::Reference(borrow) = part { &borrow.expr } else { part };
            is_list(target) && !matches!(target, Expr::Index(it) if !is_range(&it.index))
        };
        let takes_list = expr.has(|part| match part {
            Expr::Call(call) => call.args.iter().any(is_whole),
            Expr::MethodCall(call) => {
                let is_cheap = is_one_of(&call.method, &["len", "first", "last"]);
                is_whole(&call.receiver) && !is_cheap || call.args.iter().any(is_whole)
            }
            _ => false,
        });
        match expr {
            Expr::Binary(_) => {
                let items = expr
                    .parts()
                    .into_iter()
                    .filter(|part| matches!(part, Expr::Index(_)) && is_list(part));
                let changes =
                    expr.has(|part| self.local_of(part).is_some_and(|local| local.is_mutable));
                takes_list || changes || items.count() > 3
            }
            Expr::Call(call) => takes_list && !is_capitalised(&call.func),
            Expr::MethodCall(call) => {
                takes_list && (gives_scalar(call) || call.args.iter().any(is_whole))
            }
            Expr::Cast(_) => takes_list,
            _ => false,
        }
    }

    /// The role of a variable, if an expression is that, or a slice or an element of it.
    fn role_of_root(&self, expr: &Expr) -> Option<&Role> {
        match without_parentheses(expr) {
            Expr::Index(element) => Some(&self.local_of(&element.expr)?.role),
            other => Some(&self.local_of(other)?.role),
        }
    }

    /// Whether `base` of `base.powi(..)` may be a constant to the compiler: it names nothing that
    /// the closure captures.
    pub fn may_be_constant(&self, base: &Expr) -> bool {
        let is_captured = |name: &Ident| {
            self.local(name).is_none() && !name.to_string().starts_with(char::is_uppercase)
        };
        !base.has(|part| name_of(part).is_some_and(is_captured))
    }

    /// Forgets the variables that `translate` declares.
    pub fn scoped<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> T {
        let (locals, twins) = (self.locals.len(), self.twins.len());
        let translated = translate(self);
        self.locals.truncate(locals);
        self.twins.truncate(twins);
        translated
    }

    /// One of the constants of the runtime's `Value`, such as `UNIT`.
    pub fn constant(&self, name: &str) -> TokenStream {
        let private = &self.names.private;
        let name = own(name);
        quote!(#private::Value::#name)
    }
}
