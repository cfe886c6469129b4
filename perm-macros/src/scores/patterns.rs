//! Declares the variables of a pattern. One that cannot be taken apart as a value is tabulated.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, Ident, Pat, PatIdent, parse_quote};

use super::lifts::Use;
use super::stager::{Local, Refusal, Role, Shape, Staged, Stager, none, own, some};
use super::text::text_of;
use crate::inspect::{Code, is_capitalised, is_one_of, is_place, untyped, without_parentheses};

#[derive(Default)]
pub struct Binding {
    /// Whether the pattern matches, as a `Value`.
    pub test: TokenStream,
    /// Statements that declare its variables in the second form.
    pub declare: TokenStream,
    /// One that shows their types in the first.
    pub show: TokenStream,
}

/// What a pattern is matched against.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// A value that no code of the user's gives.
    Value,
    /// In a `let`.
    Initial(&'a Expr),
    /// In a `match` or an `if let`, where temporaries outlive the pattern.
    Matched(&'a Expr),
}

/// Where a pattern may fail, a name in upper case is a constant or a variant.
pub fn is_variable(binding: &PatIdent, may_fail: bool) -> bool {
    !may_fail || !binding.ident.to_string().starts_with(char::is_uppercase)
}

impl Stager<'_> {
    /// Declares the variables. `value` names the `Value` of the subject, and `role` gives that of a variable.
    pub fn bind(
        &mut self,
        pattern: &Pat,
        may_fail: bool,
        value: &Ident,
        subject: Subject<'_>,
        role: &dyn Fn(&Ident) -> Role,
    ) -> Staged<Binding> {
        let (Self { private, tracer, .. }, code, at) = (&*self, text_of(pattern), own("at"));
        let (private, tracer) = (*private, *tracer);
        let variables: Vec<_> = pattern
            .bindings()
            .into_iter()
            .filter(|binding| is_variable(binding, may_fail))
            .collect();
        let is_repeated =
            |at: usize| variables[..at].iter().any(|earlier| earlier.ident == variables[at].ident);
        if variables.iter().any(|binding| binding.by_ref.is_some())
            || (0..variables.len()).any(is_repeated)
            || has_macro(pattern)
        {
            return Err(Refusal::unknown(pattern));
        }
        let (names, slots): (Vec<_>, Vec<_>) =
            variables.iter().map(|binding| (&binding.ident, self.slot())).unzip();
        let show =
            if names.is_empty() { quote!() } else { self.never(quote!(#(#slots.is(&#names);)*)) };
        let mut parts = Vec::new();
        let mut test = self.take_apart(pattern, may_fail, quote!(#value.to_value()), &mut parts);

        let (expr, may_keep) = match subject {
            Subject::Value => (None, false),
            Subject::Initial(expr) => (Some(expr), !extends_a_temporary(expr)),
            Subject::Matched(expr) => (Some(expr), !borrows_a_temporary(expr)),
        };
        let mut lift =
            |usage| expr.and_then(|expr| self.lift(expr, usage)).filter(|lift| !lift.has_slice);
        let (kept, read) = (lift(Use::Kept).filter(|_| may_keep), lift(Use::Read));
        let matched = |expr: &Expr, then: TokenStream, otherwise: TokenStream| match subject {
            Subject::Initial(_) if may_fail => {
                quote!(let #pattern = (#expr) else { return #otherwise }; #show #then)
            }
            Subject::Initial(_) => quote!(let #pattern = #expr; #show #then),
            _ => {
                let pattern = untyped(pattern);
                quote!(match (#expr) { #pattern => { #show #then } _ => #otherwise })
            }
        };
        let source = expr.map_or(code.clone(), text_of);
        if let Some(read) = read.as_ref().filter(|_| may_fail) {
            let whole = self.number(
                read,
                &source,
                &matched(&read.expr, quote!(#at.give(&true)), quote!(#at.give(&false))),
            );
            let steps = some(test);
            test = quote!(#tracer.or_whole(&mut || #steps, &mut || #whole));
        }
        let (mut declare, held): (_, Vec<_>) =
            (quote!(), names.iter().map(|_| self.fresh("held")).collect());
        for ((name, slot), held) in names.iter().zip(&slots).zip(&held) {
            let part = parts.iter().find(|part| part.0 == **name).map(|part| part.1.clone());
            let part = part.unwrap_or_else(|| quote!(#private::Value::opaque(#code)));
            let hold = match (&kept, &read) {
                (Some(kept), _) => {
                    let cells = kept.closure(&matched(&kept.expr, some(name), none()));
                    kept.within(&quote!(#tracer.hold_cells(#part, #source, #cells)))
                }
                (None, Some(read)) => {
                    let whole = self.number(
                        read,
                        &source,
                        &matched(&read.expr, quote!(#at.give(&#name)), none()),
                    );
                    quote!(#tracer.hold(#part.or_else(&mut || #whole)))
                }
                (None, None) => quote!(#tracer.hold(#part)),
            };
            let show = self.never(quote!(#slot.holds(&#held);));
            declare.extend(quote!(let #held = #hold; #show));
        }
        // The subject may name what the pattern shadows.
        declare.extend(quote!(#(let mut #names = #held;)*));
        for binding in &variables {
            let name = binding.ident.clone();
            self.locals.push(Local {
                role: role(&name),
                name,
                is_mutable: binding.mutability.is_some(),
            });
        }
        Ok(Binding { test, declare, show })
    }

    /// The same for an element of an iterator. `is_lent` says that the pattern gets a reference to it.
    pub fn bind_element(
        &mut self,
        pattern: &Pat,
        element: &Ident,
        shape: &Shape,
        is_lent: bool,
    ) -> Staged<Binding> {
        let tracer = self.tracer;
        match (shape, untyped(pattern)) {
            (Shape::Pair(_) | Shape::Held, Pat::Reference(inner)) if is_lent => {
                self.bind_element(&inner.pat, element, shape, false)
            }
            (Shape::Pair(shapes), Pat::Tuple(pair))
                if pair.elems.len() == 2
                    && !pair.elems.iter().any(|part| matches!(part, Pat::Rest(_))) =>
            {
                let halves @ [first, second] = &[self.fresh("half"), self.fresh("half")];
                let mut whole = Binding {
                    declare: quote!(let (#first, #second) = #element;),
                    ..Binding::default()
                };
                for ((pattern, half), shape) in pair.elems.iter().zip(halves).zip(&**shapes) {
                    let Binding { declare, show, .. } =
                        self.bind_element(pattern, half, shape, is_lent)?;
                    whole.declare.extend(declare);
                    whole.show.extend(show);
                }
                Ok(whole)
            }
            (Shape::Held, _) => {
                let lend = is_lent.then(|| quote!(let #element = #element.by_reference(#tracer);));
                self.locals.push(Local {
                    name: element.clone(),
                    is_mutable: false,
                    role: Role::Plain,
                });
                let binding = self.bind(
                    pattern,
                    false,
                    element,
                    Subject::Matched(&parse_quote!(#element)),
                    &|_| Role::Plain,
                )?;
                let declare = binding.declare;
                Ok(Binding { declare: quote!(#lend #declare), ..binding })
            }
            (Shape::Value(role), Pat::Ident(_) | Pat::Reference(_))
                if pattern.bindings().len() == 1 && !has_parts(pattern) =>
            {
                self.bind(pattern, false, element, Subject::Value, &|_| (**role).clone())
            }
            _ => self.bind(pattern, false, element, Subject::Value, &|_| Role::Plain),
        }
    }
}

fn has_parts(pattern: &Pat) -> bool {
    match untyped(pattern) {
        Pat::Reference(inner) => has_parts(&inner.pat),
        other => !matches!(other, Pat::Ident(_)),
    }
}

fn has_macro(pattern: &Pat) -> bool {
    struct Macros(bool);
    impl syn::visit::Visit<'_> for Macros {
        fn visit_macro(&mut self, _: &syn::Macro) {
            self.0 = true;
        }
    }
    let mut macros = Macros(false);
    pattern.accept(&mut macros);
    macros.0
}

/// Whether a `let` would keep a temporary of this alive.
pub fn extends_a_temporary(expr: &Expr) -> bool {
    match without_parentheses(expr) {
        Expr::Call(call) if !is_capitalised(&call.func) => false,
        Expr::MethodCall(_) | Expr::Index(_) | Expr::Field(_) | Expr::Binary(_) | Expr::Try(_) => {
            false
        }
        other => {
            other.has(|part| matches!(part, Expr::Reference(borrow) if !is_place(&borrow.expr)))
        }
    }
}

/// Whether its value may borrow from a temporary.
fn borrows_a_temporary(expr: &Expr) -> bool {
    match without_parentheses(expr) {
        // The key of a look-up is not kept, and these take their receiver by value.
        Expr::MethodCall(call) if call.method == "get" => !is_place(&call.receiver),
        Expr::MethodCall(call) if is_one_of(&call.method, &["copied", "cloned"]) => {
            borrows_a_temporary(&call.receiver)
        }
        other => other.has(|part| match part {
            Expr::Reference(borrow) => !is_place(&borrow.expr),
            Expr::MethodCall(call) => !is_place(&call.receiver),
            Expr::Field(_) | Expr::Index(_) => !is_place(part),
            _ => false,
        }),
    }
}
