//! Declares the variables of a pattern. `let Job { due, .. } = jobs[j]` becomes
//!
//! ```text
//! let store_1 = &tracer.store();
//! let [kept_2] = tracer.keep(.., [store_1.binding(Value::OPAQUE)], .., &mut |cell| {
//!     match jobs[j] { Job { due, .. } => cell.keep(0, store_1, due) }
//! });
//! let due = tracer.declare(store_1, kept_2);
//! ```
//!
//! The fragment runs only if a variable needs it: one that is no number, or whose value the tracer
//! could not find by taking the pattern apart.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Expr, Ident, Pat, PatIdent, PatSlice, PatTuple, parse_quote};

use super::fragments::{Fragment, Kept};
use super::inference::VariableWitnesses;
use super::inputs::Usage;
use super::names::Names;
use super::patterns::{is_known, is_variable};
use super::refusal::{Cause, Refusal, Translated};
use super::syntax::{borrows_a_temporary, is_surely_primitive};
use super::text::source_of;
use super::translator::{Elements, Local, Role, Translator};
use crate::inspect::{Code, alike, name_of, resolve_alike, untyped};

#[derive(Default)]
pub struct PatternCode {
    /// Whether the pattern matches.
    pub test: TokenStream,
    /// The statements that find the variables' values, before any of them shadows a name.
    pub prepare: TokenStream,
    /// Those that declare the variables.
    pub declare: TokenStream,
}

/// What a pattern is matched against.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// A value that no code of the user's gives.
    Value,
    /// An element of an iterator, as code that the macro has written.
    Element(&'a Expr),
    /// The initial value in a `let`.
    Initial(&'a Expr),
    /// That of a `match` or an `if let`, whose temporaries outlive the pattern.
    Matched(&'a Expr),
}

#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    /// The whole pattern of a `let`, an arm, a loop or a parameter.
    pub whole: &'a Pat,
    /// The part of it that is bound here.
    pub part: &'a Pat,
    pub may_fail: bool,
}

impl<'a> Pattern<'a> {
    pub fn new(whole: &'a Pat, may_fail: bool) -> Self {
        let part = if let Pat::Guard(guarded) = whole { &guarded.pat } else { whole };
        Self { whole, part, may_fail }
    }

    fn variables(self) -> Translated<Vec<PatIdent>> {
        let mut variables = self.part.bindings();
        variables.retain(|binding| is_variable(binding, self.may_fail));
        let is_repeated =
            |at: usize| variables[..at].iter().any(|it| it.ident == variables[at].ident);
        if !is_known(self.part) || (0..variables.len()).any(is_repeated) {
            return Err(Refusal::unknown(self.part));
        }
        Ok(variables)
    }
}

impl Translator<'_> {
    /// `value` names the `Value` of the subject, and `role` gives that of each variable.
    pub fn bind(
        &mut self,
        pattern: Pattern<'_>,
        value: &Ident,
        subject: Subject<'_>,
        role: &dyn Fn(&Ident) -> Role,
    ) -> Translated<PatternCode> {
        let Names { tracer, .. } = self.names;
        let variables = pattern.variables()?;
        let names: Vec<Ident> = variables.iter().map(|it| it.ident.clone()).collect();
        let witnesses = self.witnesses.of_variables(pattern.whole, &names, pattern.may_fail);
        let parts = self.take_apart(pattern.part, pattern.may_fail, &quote!(#value));

        let mut binding = PatternCode::default();
        let mut kept = Vec::new();
        for VariableWitnesses { name, ty, capture } in &witnesses {
            let store = self.fresh("store");
            let tie = self.names.only_for_types(&quote!(#store.has_type(#ty)));
            binding.prepare.extend(quote!(let #store = &#tracer.store(); #tie));
            if let Some(capture) = capture {
                let refusal = Refusal::of(name, Cause::AmbiguousName).as_value(self.names);
                binding.prepare.extend(quote!(if #capture.captures_nothing() { #refusal; }));
            }
            let part = parts.variables.iter().find(|(found, _)| found == name);
            let value = part.map_or_else(|| self.constant("OPAQUE"), |(_, value)| value.clone());
            kept.push(Kept { store: quote!(#store), value });
        }
        if pattern.may_fail {
            binding.test = self.test(pattern, &variables, &parts.tests, subject);
        }

        let values: Vec<Ident> = names.iter().map(|_| self.fresh("kept")).collect();
        let completed = self.completed(pattern, &variables, &kept, subject);
        binding.prepare.extend(completed.map(|all| quote!(let [#(#values),*] = #all;)));
        for ((variable, Kept { store, .. }), value) in variables.iter().zip(&kept).zip(&values) {
            let name = variable.ident.clone();
            binding
                .declare
                .extend(quote!(let #name = #tracer.declare(#store, #value); let _ = &#name;));
            let is_mutable = variable.mutability.is_some();
            self.locals.push(Local { role: role(&name), name, is_mutable, is_item: false });
        }
        Ok(binding)
    }

    /// Whether a pattern matches: by its parts, or else from a table.
    fn test(
        &mut self,
        pattern: Pattern<'_>,
        variables: &[PatIdent],
        tests: &[TokenStream],
        subject: Subject<'_>,
    ) -> TokenStream {
        let Names { tracer, cell, .. } = self.names;
        let steps = self.short_circuit(tests, true, &source_of(pattern.part));
        let (Subject::Initial(expr) | Subject::Matched(expr)) = subject else { return steps };
        let fragment = self.fragment(expr, Usage::Read);
        let Some(fragment) = fragment.filter(|it| !it.takes_row && !tests.is_empty()) else {
            return steps;
        };
        let yes = quote!(#cell.give(0, &true));
        let body = matched(&fragment, pattern, variables, &yes, &quote!(#cell.give(0, &false)));
        let table = self.tabulate(&fragment, &body);
        quote!(#tracer.or_table(&mut || #steps, &mut || #table))
    }

    /// An array of the variables' values, if there are any variables.
    fn completed(
        &mut self,
        pattern: Pattern<'_>,
        variables: &[PatIdent],
        kept: &[Kept],
        subject: Subject<'_>,
    ) -> Option<TokenStream> {
        let Names { private, cell, .. } = self.names;
        variables.first()?;
        let storing = match subject {
            Subject::Element(expr) => self.own_fragment(expr),
            Subject::Initial(expr) => self.kept_fragment(expr),
            Subject::Matched(expr) if !borrows_a_temporary(expr) => self.kept_fragment(expr),
            _ => None,
        };
        let is_storing = storing.is_some();
        // Where no variable can be stored, a table still finds those that are numbers.
        let fragment = storing.or_else(|| match subject {
            Subject::Initial(expr) | Subject::Matched(expr) if !is_surely_primitive(expr) => {
                self.fragment(expr, Usage::Read).filter(|fragment| !fragment.takes_row)
            }
            _ => None,
        });
        let Some(fragment) = fragment else {
            let values = kept.iter().map(|kept| &kept.value);
            return Some(quote!([#(#values),*]));
        };
        let outputs = variables.iter().zip(kept).enumerate().map(|(at, (variable, kept))| {
            let name = &variable.ident;
            let store = &kept.store;
            match is_storing {
                true => quote!(#cell.keep(#at, #store, #name)?;),
                false => quote!(#cell.give(#at, &#name)?;),
            }
        });
        let then = quote!(#(#outputs)* #private::Some(()));
        let body = matched(&fragment, pattern, variables, &then, &quote!(#private::None));
        Some(self.keep(&fragment, kept, &body))
    }

    /// Binds the pattern of a loop or of a closure's parameter to an element of an iterator.
    /// `is_lent` says that the pattern gets a reference to the element.
    pub fn bind_element(
        &mut self,
        pattern: Pattern<'_>,
        element: &Ident,
        elements: &Elements,
        is_lent: bool,
    ) -> Translated<TokenStream> {
        let tracer = &self.names.tracer;
        let binding = match (elements, untyped(pattern.part)) {
            (Elements::Values(_), Pat::Reference(_)) => {
                self.bind_value(pattern, element, elements)?
            }
            (_, Pat::Reference(inner)) if is_lent => {
                let pattern = Pattern { part: &inner.pat, ..pattern };
                return self.bind_element(pattern, element, elements, false);
            }
            (
                Elements::Pairs(_) | Elements::Tuples(_),
                Pat::Tuple(PatTuple { elems, .. }) | Pat::Slice(PatSlice { elems, .. }),
            ) if !elems.iter().any(|it| matches!(it, Pat::Rest(_))) => {
                let mut statements = TokenStream::new();
                for (index, part) in (0isize..).zip(elems) {
                    let value = self.fresh("part");
                    let pattern = Pattern { part, ..pattern };
                    statements.extend(quote!(let #value = #tracer.part(#element, #index);));
                    statements.extend(self.bind_element(
                        pattern,
                        &value,
                        elements.part(index),
                        is_lent,
                    )?);
                }
                return Ok(statements);
            }
            (Elements::Stored(store), _) => {
                let (stored, declaration) = self.stored_element(store, element);
                let expr = if is_lent { parse_quote!(&#stored) } else { parse_quote!(#stored) };
                let known = self.locals.len();
                let binding =
                    self.bind(pattern, element, Subject::Element(&expr), &|_| Role::Plain)?;
                for local in &mut self.locals[known..] {
                    local.is_item = !local.is_mutable && self.row_store.as_ref() == Some(store);
                }
                let prepare = binding.prepare;
                PatternCode { prepare: quote!(#declaration #prepare), ..binding }
            }
            _ => self.bind_value(pattern, element, elements)?,
        };
        let PatternCode { prepare, declare, .. } = binding;
        Ok(quote!(#prepare #declare))
    }

    /// Binds a pattern to an element that is in no store.
    fn bind_value(
        &mut self,
        pattern: Pattern<'_>,
        element: &Ident,
        elements: &Elements,
    ) -> Translated<PatternCode> {
        let role = match elements {
            Elements::Values(role) if is_one_name(pattern.part) => role.clone(),
            _ => Role::Plain,
        };
        self.bind(pattern, element, Subject::Value, &|_| role.clone())
    }

    /// A variable for an element that is in a store, and the statement that declares it.
    pub fn stored_element(&mut self, store: &Ident, element: &Ident) -> (Ident, TokenStream) {
        let tracer = &self.names.tracer;
        let name = self.fresh("stored");
        self.locals.push(Local {
            name: name.clone(),
            is_mutable: false,
            is_item: false,
            role: Role::Plain,
        });
        let declaration = quote!(let #name = #tracer.declare(#store, #element););
        (name, declaration)
    }
}

/// Items that let a `let` declare the variables of a pattern even if they are constants.
pub fn shadows(pattern: Pattern<'_>, scope: &impl Code) -> TokenStream {
    let mut items = TokenStream::new();
    for PatIdent { mut ident, .. } in pattern.variables().unwrap_or_default() {
        // An item would also hide a variable that only hygiene keeps apart from this one.
        let is_other = |name: &Ident| alike(name, &ident) && !resolve_alike(name, &ident);
        if !scope.has(|part| name_of(part).is_some_and(is_other)) {
            ident.set_span(Span::call_site());
            items.extend(quote!(fn #ident() {}));
        }
    }
    items
}

/// A `match` of a fragment's expression against one pattern.
fn matched(
    fragment: &Fragment,
    pattern: Pattern<'_>,
    variables: &[PatIdent],
    then: &TokenStream,
    otherwise: &TokenStream,
) -> TokenStream {
    let expr = &fragment.expr;
    let part = untyped(pattern.part);
    // These uses keep the compiler from warning of the copy's variables.
    let uses = variables
        .iter()
        .map(|PatIdent { mutability, ident, .. }| quote!(let _ = &#mutability #ident;));
    let otherwise = pattern.may_fail.then(|| quote!(_ => #otherwise,));
    quote!(match (#expr) { #part => { #(#uses)* #then } #otherwise })
}

fn is_one_name(pattern: &Pat) -> bool {
    match untyped(pattern) {
        Pat::Reference(inner) => is_one_name(&inner.pat),
        other => matches!(other, Pat::Ident(_)),
    }
}
