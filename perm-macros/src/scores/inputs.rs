//! Finds the inputs of an expression that is to fill a table, and checks that it only reads.

use super::lifts::{Lift, Use};
use super::stager::{Role, Stager, ends_of, own, some};
use super::text::text_of;
use crate::inspect::{
    Code, as_match, is_compound_assignment, is_place, is_range, name_of, root_of,
    without_parentheses,
};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, Ident, parse_quote};

impl Stager<'_> {
    /// `None` unless the expression only reads.
    pub fn lift(&mut self, expr: &Expr, usage: Use) -> Option<Lift> {
        let (outside, asks, takes) = Default::default();
        let lift =
            Lift { outside, asks, takes, expr: expr.clone(), tried: Vec::new(), has_slice: false };
        let own_names: Vec<_> = expr.bindings().into_iter().map(|binding| binding.ident).collect();
        let is_sound = own_names.iter().all(|name| self.local(name).is_none());
        let mut lifting = Lifting {
            stager: self,
            usage,
            lift,
            own_names,
            code: text_of(expr),
            is_guarded: false,
            is_receiver: false,
            is_sound,
        };
        let mut copy = expr.clone();
        lifting.visit_expr_mut(&mut copy);
        lifting.is_sound.then_some(Lift { expr: copy, ..lifting.lift })
    }
}

struct Lifting<'s, 'a> {
    stager: &'s mut Stager<'a>,
    usage: Use,
    lift: Lift,
    /// The variables that the expression declares.
    own_names: Vec<Ident>,
    code: String,
    /// Whether this part may not run, or run later.
    is_guarded: bool,
    /// Whether the next variable is one that a method could write to.
    is_receiver: bool,
    is_sound: bool,
}

impl Lifting<'_, '_> {
    fn is_row(&self, expr: &Expr) -> bool {
        self.stager.local_of(expr).is_some_and(|local| local.role == Role::Row)
    }

    fn is_mutable(&self, place: &Expr) -> bool {
        root_of(place)
            .and_then(|root| self.stager.local(root))
            .is_some_and(|local| local.is_mutable)
    }

    /// A reference to an input. `ask` gives an `Option` of it, which `take` opens.
    fn input(
        &mut self,
        outside: TokenStream,
        ask: &TokenStream,
        take: impl Fn(TokenStream) -> TokenStream,
    ) -> Expr {
        let (tracer, at, code, input) =
            (self.stager.tracer, own("at"), &self.code, self.stager.fresh("input"));
        if self.usage == Use::Source {
            self.is_sound &= !self.is_guarded;
            let taken = take(quote!(#tracer.fixed(#code, |#at| #ask)?));
            return Expr::Verbatim(quote!(({ #outside #taken })));
        }
        let taken = take(quote!(#input?));
        self.lift.outside.extend(outside);
        self.lift.asks.extend(quote!(let #input = #ask;));
        self.lift.takes.extend(quote!(let #input = #taken;));
        parse_quote!(#input)
    }

    /// A variable stays as it is written, so that a mistake gets the same error as in the closure
    /// itself, which the compiler then shows once.
    fn variable(&mut self, expr: &mut Expr, is_base: bool) {
        let (Some(local), private, at) =
            (self.stager.local_of(expr), self.stager.private, own("at"))
        else {
            return;
        };
        self.is_sound &= !local.role.is_code();
        self.lift.has_slice |= local.role == Role::Row;
        let (name, found, proof) = (name_of(expr).cloned(), own("found"), own("proof"));
        let ask = quote!(#private::Probe(&#name).typed().at(#at));
        let input = self.input(
            quote!(),
            &ask,
            |asked| quote!({ let (#found, #proof) = #asked; #proof.go(); #found }),
        );
        self.lift.takes.extend(quote!(let #name = *#input;));
        if std::mem::take(&mut self.is_receiver) {
            self.lift.takes.extend(quote!(let mut #input = #at.watch(*#input);));
            *expr = dereferenced(&input, expr);
        } else if self.usage == Use::Source || self.usage == Use::Kept && is_base {
            *expr = dereferenced(&input, expr);
        }
    }

    /// `p[index]`, or else `p.len()`.
    fn item(&mut self, row: &Expr, index: Option<&Expr>, code: &str) -> Expr {
        let Stager { private, tracer, .. } = *self.stager;
        let (slot, item, at, position) =
            (self.stager.fresh("slot"), self.stager.fresh("item"), own("at"), own("position"));
        let (value, fake) = (
            quote!(#private::Probe(&#row).value(#code)),
            quote!(#private::Probe(&#row).typed().fake()),
        );
        let item_of = match index.map(|index| (index, self.stager.lift(index, Use::Read))) {
            None => {
                let show = self.stager.never(quote!(#slot.is(&#fake.len());));
                quote!({ #show #tracer.apply("len", &[#value], #code) })
            }
            Some((index, Some(lift))) => {
                // The index is worked out first, which must not be a way to panic.
                let is_simple = matches!(without_parentheses(index), Expr::Lit(_) | Expr::Path(_));
                self.is_sound &= (is_simple || !self.is_guarded) && lift.tried.is_empty();
                self.is_sound &= !self.own_names.iter().any(|name| index.mentions(name));
                let (show, index) =
                    (self.stager.never(quote!(#slot.is(&#fake[#position]);)), &lift.expr);
                let index = self.stager.number(
                    &lift,
                    code,
                    &quote!(let #position = #index; #show #at.give(&#position)),
                );
                quote!(#tracer.item(#value, #index, #code))
            }
            Some(_) => {
                self.is_sound = false;
                quote!()
            }
        };
        let outside = quote!(let #slot = &#private::Slot::NEW; let #item = #item_of;);
        self.input(outside, &quote!(#at.item(#slot, &#item)), |asked| asked)
    }

    fn place(&mut self, expr: &mut Expr) {
        match self.stager.local_of(expr) {
            Some(_) => self.variable(expr, true),
            None => self.visit_expr_mut(expr),
        }
    }

    /// A borrow of a variable holds all of it, where the closure may write to another part meanwhile.
    fn borrow(&mut self, place: &mut Expr) {
        self.is_sound &= self.usage == Use::Read || !self.is_mutable(place);
        self.place(place);
    }

    fn argument(&mut self, expr: &mut Expr) {
        let (is_item, [first, last]) =
            (matches!(expr, Expr::Index(item) if self.is_row(&item.expr)), ends_of(expr));
        self.visit_expr_mut(expr);
        // The compiler's advice on an argument depends on its form.
        if is_item && matches!(expr, Expr::Unary(_)) {
            let (array, index) = (quote_spanned!(first=> [#expr]), quote_spanned!(last=> [0]));
            *expr = parse_quote!(#array #index);
        }
    }
}

fn dereferenced(reference: &Expr, like: &Expr) -> Expr {
    let [first, last] = ends_of(like);
    let (star, reference) = (quote_spanned!(first=> *), quote_spanned!(last=> (#reference)));
    parse_quote!(#star #reference)
}

impl VisitMut for Lifting<'_, '_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Path(_) => self.variable(expr, false),
            Expr::Index(item) if self.is_row(&item.expr) && !is_range(&item.index) => {
                let input = self.item(&item.expr, Some(&item.index), &text_of(item));
                *expr = dereferenced(&input, expr);
            }
            Expr::MethodCall(call) if self.is_row(&call.receiver) && call.args.is_empty() => {
                let (row, code) = (call.receiver.clone(), text_of(call));
                match &*call.method.to_string() {
                    "len" => *expr = dereferenced(&self.item(&row, None, &code), expr),
                    "first" => {
                        *expr = Expr::Verbatim(some(self.item(&row, Some(&parse_quote!(0)), &code)))
                    }
                    "last" => {
                        *expr = Expr::Verbatim(some(self.item(
                            &row,
                            Some(&parse_quote!(#row.len().wrapping_sub(1))),
                            &code,
                        )))
                    }
                    _ => self.place(&mut call.receiver),
                }
            }
            Expr::MethodCall(call) => {
                // Only the compiler knows whether a method writes, so a variable that may change is watched.
                self.is_receiver = call.method != "len"
                    && self.usage == Use::Read
                    && self.is_mutable(&call.receiver)
                    && is_place(&call.receiver);
                self.is_sound &= !self.is_mutable(&call.receiver) || is_place(&call.receiver);
                if call.method == "len" {
                    self.place(&mut call.receiver)
                } else {
                    self.borrow(&mut call.receiver)
                }
                call.args.iter_mut().for_each(|argument| self.argument(argument));
            }
            Expr::Call(call) => {
                self.is_sound &= !self.is_mutable(&call.func);
                self.visit_expr_mut(&mut call.func);
                call.args.iter_mut().for_each(|argument| self.argument(argument));
            }
            Expr::Reference(borrow) => {
                self.is_sound &= borrow.mutability.is_none();
                self.borrow(&mut borrow.expr);
            }
            Expr::Field(field) => self.place(&mut field.base),
            Expr::Index(element) => {
                self.place(&mut element.expr);
                self.visit_expr_mut(&mut element.index);
            }
            Expr::Try(tried) => {
                self.is_sound &= !self.is_guarded && self.usage != Use::Source;
                let mut operand = (*tried.expr).clone();
                self.visit_expr_mut(&mut operand);
                self.lift.tried.push((*tried.expr).clone());
                *expr = parse_quote!(::core::option::Option::unwrap(#operand));
            }
            Expr::Macro(call) => match as_match(&call.mac) {
                Some(choice) => {
                    *expr = choice;
                    self.is_sound &= expr
                        .bindings()
                        .iter()
                        .all(|binding| self.stager.local(&binding.ident).is_none());
                    self.visit_expr_mut(expr);
                }
                None => self.is_sound = false,
            },
            Expr::Binary(binary) if is_compound_assignment(&binary.op) => self.is_sound = false,
            Expr::Binary(binary) if !matches!(binary.op, BinOp::And(_) | BinOp::Or(_)) => {
                visit_mut::visit_expr_mut(self, expr)
            }
            Expr::Binary(_) | Expr::If(_) | Expr::Match(_) | Expr::Closure(_) | Expr::Block(_) => {
                // Each copy of a closure has a type of its own.
                self.is_sound &= self.usage != Use::Kept || !matches!(expr, Expr::Closure(_));
                let outer = std::mem::replace(&mut self.is_guarded, true);
                visit_mut::visit_expr_mut(self, expr);
                self.is_guarded = outer;
            }
            Expr::Array(_)
            | Expr::Cast(_)
            | Expr::Let(_)
            | Expr::Lit(_)
            | Expr::Paren(_)
            | Expr::Range(_)
            | Expr::Repeat(_)
            | Expr::Struct(_)
            | Expr::Tuple(_)
            | Expr::Unary(_)
            | Expr::Infer(_) => visit_mut::visit_expr_mut(self, expr),
            _ => self.is_sound = false,
        }
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        field.colon_token.get_or_insert_default();
        self.visit_expr_mut(&mut field.expr);
    }

    fn visit_pat_ident_mut(&mut self, binding: &mut syn::PatIdent) {
        self.is_sound &= binding.by_ref.is_none();
        visit_mut::visit_pat_ident_mut(self, binding);
    }

    fn visit_macro_mut(&mut self, _: &mut syn::Macro) {
        self.is_sound = false;
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {
        self.is_sound = false;
    }
}
