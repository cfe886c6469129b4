//! The inference copy of the closure: dead code that tells the traced closure its types.
//!
//! The translator asks for a *type witness* of an expression or of a pattern's variables. The copy
//! of `|p| { let a = f(p[0]); a }` is then
//!
//! ```text
//! |parameter| {
//!     dead_code.enter();
//!     let p = parameter;
//!     type_1.place(&p);
//!     let a = (if true { f(p[0]) } else { type_2.value() });
//!     type_3.place(&a);
//!     a
//! }
//! ```
//!
//! An `if` hands its expected type on to `f(p[0])`, so coercions happen as in the user's closure.
//! That closure is printed untouched, so nothing here can change what it means.

use std::collections::HashMap;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{
    Block, Expr, ExprClosure, ExprIf, ExprMethodCall, ExprWhile, Ident, Pat, Stmt, parse_quote,
};

use super::names::{Names, own};
use super::syntax::{chained_conditions, ends_of, is_place_expression};
use crate::inspect::{prefix, without_parentheses};

/// The witnesses of one variable of a pattern.
#[derive(Clone)]
pub struct VariableWitnesses {
    pub name: Ident,
    pub ty: Ident,
    /// For a name that may be a constant in lower case: a closure that names it.
    pub capture: Option<Ident>,
}

/// How the type of a method's receiver is told.
#[derive(Clone, Copy, PartialEq)]
pub enum Inspection {
    Borrowed,
    /// For a field, which may be packed. One that is not `Copy` tells the type of a reference to it.
    Copied,
}

/// The witnesses of a method's receiver.
struct ReceiverWitnesses {
    ty: Ident,
    inspection: Inspection,
    /// That of `to_ne_bytes`, which tells whether the type of a number is known at the call.
    settledness: Option<Ident>,
}

/// What the translator has asked for. Nodes are known by their addresses, so the closure's syntax
/// tree must stay where it is until the copy is made of it.
#[derive(Default)]
pub struct Witnesses {
    count: usize,
    of_expressions: HashMap<*const Expr, Ident>,
    /// Those of the expressions that stand where a value is wanted, even if they name a place.
    values: Vec<*const Expr>,
    of_receivers: HashMap<*const ExprMethodCall, ReceiverWitnesses>,
    of_patterns: HashMap<*const Pat, Vec<VariableWitnesses>>,
}

impl Witnesses {
    fn name(number: usize) -> Ident {
        format_ident!("type_{number}", span = Span::mixed_site())
    }

    fn fresh(count: &mut usize) -> Ident {
        *count += 1;
        Self::name(*count)
    }

    pub fn all(&self) -> Vec<Ident> {
        (1..=self.count).map(Self::name).collect()
    }

    /// The witness of an expression's type. A place expression must be one that can be borrowed.
    pub fn of(&mut self, expr: &Expr) -> Ident {
        let entry = self.of_expressions.entry(without_parentheses(expr));
        entry.or_insert_with(|| Self::fresh(&mut self.count)).clone()
    }

    /// The same for an expression that is moved or copied where it stands.
    pub fn of_value(&mut self, expr: &Expr) -> Ident {
        self.values.push(without_parentheses(expr));
        self.of(expr)
    }

    pub fn of_receiver(&mut self, call: &ExprMethodCall, inspection: Inspection) -> Ident {
        let new = || ReceiverWitnesses {
            ty: Self::fresh(&mut self.count),
            inspection,
            settledness: None,
        };
        self.of_receivers.entry(call).or_insert_with(new).ty.clone()
    }

    /// For a call whose receiver has a witness that borrows it.
    pub fn of_settledness(&mut self, call: &ExprMethodCall) -> Ident {
        let receiver = self.of_receivers.get_mut(&std::ptr::from_ref(call));
        let settledness = &mut receiver.expect("the receiver has a witness").settledness;
        settledness.get_or_insert_with(|| Self::fresh(&mut self.count)).clone()
    }

    /// Those of some variables. `pattern` is the whole pattern of a `let`, an arm, a loop or a
    /// parameter, and `may_be_constants` says that it can fail to match.
    pub fn of_variables(
        &mut self,
        pattern: &Pat,
        names: &[Ident],
        may_be_constants: bool,
    ) -> Vec<VariableWitnesses> {
        let new = |name: &Ident| VariableWitnesses {
            name: name.clone(),
            ty: Self::fresh(&mut self.count),
            capture: may_be_constants.then(|| Self::fresh(&mut self.count)),
        };
        let witnesses: Vec<_> = names.iter().map(new).collect();
        self.of_patterns.entry(pattern).or_default().extend(witnesses.clone());
        witnesses
    }

    /// Turns the closure that was translated into its inference copy.
    pub fn make_inference_copy(&self, names: &Names, closure: &mut ExprClosure) {
        let mut copying = Copying { names, witnesses: self, insertions: 0 };
        copying.visit_expr_closure_mut(closure);
        if copying.insertions == 0 {
            copying.make_dead(closure, TokenStream::new());
        }
    }
}

struct Copying<'a> {
    names: &'a Names,
    witnesses: &'a Witnesses,
    insertions: usize,
}

fn verbatim(statements: TokenStream) -> Stmt {
    Stmt::Item(syn::Item::Verbatim(statements))
}

impl Copying<'_> {
    /// The statements in which a pattern's variables tell their types.
    fn statements_for(&mut self, pattern: &Pat) -> TokenStream {
        let mut statements = TokenStream::new();
        let variables = self.witnesses.of_patterns.get(&std::ptr::from_ref(pattern));
        for VariableWitnesses { name, ty, capture } in variables.into_iter().flatten() {
            self.insertions += 1;
            let capture = capture.iter();
            statements
                .extend(quote!(#ty.place(&#name); #(#capture.place(&|| { let _ = &#name; });)*));
        }
        statements
    }

    /// Makes a closure's whole body dead, with the patterns of its parameters.
    fn make_dead(&self, closure: &mut ExprClosure, then: TokenStream) {
        let dead_code = &self.names.dead_code;
        let mut start = quote!(#dead_code.enter(););
        for (at, input) in closure.inputs.iter_mut().enumerate() {
            let parameter = own(&format!("parameter_{at}"));
            let untyped = if let Pat::Type(typed) = input { &mut *typed.pat } else { input };
            let pattern = std::mem::replace(untyped, parse_quote!(#parameter));
            start.extend(quote!(let #pattern = #parameter;));
        }
        prefix(&mut closure.body, quote!(#start #then));
    }

    /// An error in the expression gets the same span as in the user's closure, so that the compiler
    /// shows it once.
    fn witnessed(witness: &Ident, expr: &Expr, is_place: bool) -> Expr {
        let [first, last] = ends_of(expr);
        // The witness resolves at this span, and no lint calls parentheses needless that have it.
        let generated = Span::mixed_site().located_at(last);
        let mut witness = witness.clone();
        witness.set_span(generated);
        let witnessed = if is_place {
            let star = quote_spanned!(first=> *);
            let argument = quote_spanned!(last=> (&#expr));
            quote!(#star #witness.place #argument)
        } else {
            let statement = Stmt::Expr(expr.clone(), None);
            let start = quote_spanned!(first=> if true { #statement });
            let end = quote_spanned!(last=> else { #witness.value() });
            quote!(#start #end)
        };
        Expr::Verbatim(quote_spanned!(generated=> (#witnessed)))
    }

    /// Has the receiver of a call tell its type. `field` is the receiver as the user wrote it, if
    /// it must not be borrowed.
    fn witness_receiver(
        &self,
        expr: &mut Expr,
        witnesses: &ReceiverWitnesses,
        field: Option<Expr>,
    ) {
        let private = &self.names.private;
        let ReceiverWitnesses { ty, settledness, .. } = witnesses;
        let Expr::MethodCall(call) = expr else { return };
        if let Some(field) = field {
            *expr = Expr::Verbatim(quote!(({
                use #private::Peek as _;
                let _ = #ty.place(&#field.copy_or_borrow());
                #call
            })));
            return;
        }
        let receiver = own("receiver");
        let borrowed = &call.receiver;
        let probe = settledness.as_ref().map(|probe| {
            quote!({
                use #private::{OtherReceiver as _, lookup::AnyNumber as _};
                let _ = #probe.of((*#ty.receiver().peel().peel().peel().target()).to_ne_bytes());
            })
        });
        let [first, last] = ends_of(borrowed);
        let star = quote_spanned!(first=> *);
        let block =
            quote_spanned!(last=> { let #receiver = #ty.place(&(#borrowed)); #probe #receiver });
        let generated = Span::mixed_site().located_at(last);
        *call.receiver = Expr::Verbatim(quote_spanned!(generated=> (#star #block)));
    }
}

impl VisitMut for Copying<'_> {
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let receiver = match expr {
            Expr::MethodCall(call) => {
                self.witnesses.of_receivers.get(&std::ptr::from_ref(call)).map(|it| {
                    (it, (it.inspection == Inspection::Copied).then(|| (*call.receiver).clone()))
                })
            }
            _ => None,
        };
        // The parts come first, while they still are at the addresses that they are known by.
        visit_mut::visit_expr_mut(self, expr);
        match expr {
            Expr::ForLoop(repeat) => {
                repeat.body.stmts.insert(0, verbatim(self.statements_for(&repeat.pat)));
            }
            Expr::If(ExprIf { cond, then_branch: scope, .. })
            | Expr::While(ExprWhile { cond, body: scope, .. }) => {
                for condition in chained_conditions(cond) {
                    if let Expr::Let(test) = condition {
                        scope.stmts.insert(0, verbatim(self.statements_for(&test.pat)));
                    }
                }
            }
            Expr::Match(choice) => {
                for arm in &mut choice.arms {
                    let statements = self.statements_for(&arm.pat);
                    if !statements.is_empty() {
                        prefix(&mut arm.body, statements);
                    }
                }
            }
            _ => {}
        }
        if let Some((witnesses, field)) = receiver {
            self.insertions += 1;
            self.witness_receiver(expr, witnesses, field);
        }
        if let Some(witness) = self.witnesses.of_expressions.get(&std::ptr::from_ref(expr)) {
            self.insertions += 1;
            let is_value = self.witnesses.values.contains(&std::ptr::from_ref(expr));
            *expr = Self::witnessed(witness, expr, is_place_expression(expr) && !is_value);
        }
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        visit_mut::visit_block_mut(self, block);
        let statements_after = |statement: &Stmt| match statement {
            Stmt::Local(local) => Some(verbatim(self.statements_for(&local.pat))),
            _ => None,
        };
        let after: Vec<_> = block.stmts.iter().map(statements_after).collect();
        let pairs = std::mem::take(&mut block.stmts).into_iter().zip(after);
        block.stmts =
            pairs.flat_map(|(statement, after)| [Some(statement), after]).flatten().collect();
    }

    fn visit_expr_closure_mut(&mut self, closure: &mut ExprClosure) {
        let before = self.insertions;
        visit_mut::visit_expr_closure_mut(self, closure);
        let statements = closure.inputs.iter().map(|input| self.statements_for(input)).collect();
        // The compiler checks the borrows in a closure even if dead code makes it.
        if self.insertions > before {
            self.make_dead(closure, statements);
        }
    }
}
