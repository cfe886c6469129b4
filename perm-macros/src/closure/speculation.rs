//! Speculates on the captured bounds of loops over positions, such as the `n` of `0..n - 1`.
//!
//! Such a loop nearly always runs to the row's end, which says what the bound must be. That is only
//! a guess, and is tested before the run. `|p| for i in 0..n - 1 { .. p[i + 1] .. }` becomes
//!
//! ```text
//! |p| {
//!     let bound_0 = if true { Some(speculated(n, guesses_hold, p.len(), 0)) } else { None };
//!     for i in 0..(match bound_0 { Some(bound) => bound, None => n }) - 1 { .. }
//! }
//! ```
//!
//! For a bound that is a field, the `true` is a test that nothing else can reach it.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, ExprRange, Ident, RangeLimits};

use super::aliasing::{has_no_deref, is_direct};
use super::mentions::is_same;
use super::survey::{Path, Survey, path_of};
use crate::inspect::{
    Code, closure_argument, integer, is_named, prefix, variable, without_parentheses,
};

#[derive(PartialEq)]
struct Bound {
    path: Path,
    /// Whether it is `place.len()`.
    of_length: bool,
}

impl Bound {
    /// Also gives the place as it is written.
    fn of(expr: &Expr) -> Option<(Self, &Expr)> {
        let (place, of_length) = match expr {
            Expr::MethodCall(call) if call.method == "len" && call.args.is_empty() => {
                (&*call.receiver, true)
            }
            _ => (expr, false),
        };
        Some((Self { path: path_of(place)?, of_length }, place))
    }
}

struct Guess {
    bound: Bound,
    /// How much more than the row's length it is guessed to be.
    offset: isize,
}

impl Guess {
    /// One for each different bound that nothing in the closure can change, as its first loop suggests.
    fn find(body: &Expr, row: &Ident, survey: &Survey) -> Vec<Self> {
        let mut guesses = Vec::<Self>::new();
        let heuristics: [fn(&Expr, &Ident) -> Option<Self>; 2] =
            [Self::of_loop, Self::of_last_item];
        for heuristic in heuristics {
            body.parts().into_iter().for_each(|expr| {
                let is_sound = |Self { bound, .. }: &Self| {
                    *row != bound.path[0]
                        && !bound.path[0].contains(char::is_uppercase)
                        && survey.leaves_alone(&bound.path, bound.of_length)
                        && guesses.iter().all(|known| known.bound != *bound)
                };
                let guess = heuristic(expr, row).filter(is_sound);
                guesses.extend(guess);
            });
        }
        guesses
    }

    /// From `p[n - 1]`.
    fn of_last_item(expr: &Expr, row: &Ident) -> Option<Self> {
        let Expr::Index(item) = expr else { return None };
        let (bound, past) = shifted(&item.index);
        (is_named(&item.expr, row) && past == -1)
            .then_some(Self { bound: Bound::of(bound)?.0, offset: 0 })
    }

    /// From `for i in a..b {}`, or `(a..b).map(|i| ...)` and its like.
    fn of_loop(expr: &Expr, row: &Ident) -> Option<Self> {
        let (range, reach) = match expr {
            Expr::ForLoop(found) => (&found.expr, reach(&found.body, row, variable(&found.pat)?)),
            Expr::MethodCall(call) => {
                let closure = closure_argument(call)?;
                (&call.receiver, reach(&*closure.body, row, variable(closure.inputs.last()?)?))
            }
            _ => return None,
        };
        let Expr::Range(ExprRange { end: Some(end), limits, .. }) = without_parentheses(range)
        else {
            return None;
        };
        let (end, past) = shifted(end);
        let inclusive = matches!(limits, RangeLimits::Closed(_));
        // The last index, `bound + past - 1 + inclusive + reach`, is the length less 1.
        Some(Self { bound: Bound::of(end)?.0, offset: -past - isize::from(inclusive) - reach? })
    }
}

/// How far past the counter the code indexes the row.
fn reach(code: &impl Code, row: &Ident, counter: &Ident) -> Option<isize> {
    let mut reach = None;
    code.parts().into_iter().for_each(|expr| {
        if let Expr::Index(item) = expr
            && is_named(&item.expr, row)
        {
            let (base, past) = shifted(&item.index);
            reach = reach.max(is_named(base, counter).then_some(past));
        }
    });
    reach
}

/// Takes `base + 2` or `base - 2` apart, and sees through a cast.
fn shifted(expr: &Expr) -> (&Expr, isize) {
    match without_parentheses(expr) {
        Expr::Cast(cast) => shifted(&cast.expr),
        whole @ Expr::Binary(sum) => match (sum.op, integer(&sum.right)) {
            (BinOp::Add(_), Some(by @ ..100)) => (&sum.left, by as isize),
            (BinOp::Sub(_), Some(by @ ..100)) => (&sum.left, -(by as isize)),
            _ => (whole, 0),
        },
        other => (other, 0),
    }
}

fn name_of_bound(number: usize, at: Span) -> Ident {
    quote::format_ident!("bound_{number}", span = Span::mixed_site().located_at(at))
}

/// Replaces each guessed bound that is an operand or the end of a range. There it is read by value,
/// which a closure can do with what it captures only if that is `Copy`.
pub struct Speculation<'a> {
    private: &'a TokenStream,
    survey: &'a Survey,
    guesses: Vec<Guess>,
    /// By hygiene, two bounds that are spelled alike may be two variables, so each is tested.
    replaced: Vec<Replaced>,
}

/// One variable or field whose mentions were replaced.
struct Replaced {
    place: Expr,
    of_length: bool,
    offset: isize,
}

impl<'a> Speculation<'a> {
    pub fn new(private: &'a TokenStream, body: &Expr, row: &Ident, survey: &'a Survey) -> Self {
        Self { private, survey, guesses: Guess::find(body, row, survey), replaced: Vec::new() }
    }

    fn replace(&mut self, operand: &mut Expr) {
        let private = self.private;
        let Some((bound, place)) = Bound::of(operand) else { return };
        let Some(&Guess { offset, .. }) = self.guesses.iter().find(|it| it.bound == bound) else {
            return;
        };
        // All mentions share one name, or `(i + 1) % n` would stay a division for too long.
        let Bound { of_length, .. } = bound;
        let is_it = |known: &Replaced| known.of_length == of_length && is_same(&known.place, place);
        let number = self.replaced.iter().position(is_it).unwrap_or(self.replaced.len());
        if number == self.replaced.len() {
            self.replaced.push(Replaced { place: place.clone(), of_length, offset });
        }
        let span = Span::call_site().located_at(operand.span());
        let name = name_of_bound(number, span);
        // A `len` of the user's own may do anything, so it is neither called early nor trusted.
        *operand = Expr::Verbatim(if of_length {
            quote_spanned!(span=> #private::length_or(#name, #operand))
        } else {
            quote_spanned!(span=> (match #name {
                #private::Some(#name) => #name,
                #private::None => #operand,
            }))
        });
    }

    /// Declares the bounds at the start of the closure's body, and gives the test of the guesses.
    pub fn finish(self, body: &mut Expr, row: &Ident) -> Option<TokenStream> {
        let private = self.private;
        let [len, guesses_hold] =
            ["len", "_guesses_hold"].map(|it| Ident::new(it, Span::mixed_site()));
        let import = quote!(use #private::Unknown as _;);
        let mut in_closure = import.clone();
        let mut before_run = import;
        let mut tests = Vec::new();
        for (number, Replaced { place, of_length, offset }) in self.replaced.iter().enumerate() {
            let name = name_of_bound(number, Span::call_site());
            let value =
                if *of_length { quote!(#private::Probe(&#place).length()) } else { quote!(#place) };
            let is_fixed = self.is_fixed(place);
            let speculated =
                quote!(#private::speculated(#value, #guesses_hold, #row.len(), #offset));
            in_closure.extend(
                quote!(let #name = if #is_fixed { #private::Some(#speculated) } else { #private::None };),
            );
            before_run.extend(
                quote!(let #name = if #is_fixed { #private::as_length(&{ #value }) } else { #private::None };),
            );
            tests.push(quote!(#private::is_as_guessed(#name, #len, #offset)));
        }
        tests.first()?;
        prefix(body, in_closure);
        Some(quote!({ #before_run move |#len: #private::usize| #(#tests)&&* }))
    }

    /// A `bool` that says that no `Deref` of the user's can give a bound, or write it.
    fn is_fixed(&self, place: &Expr) -> TokenStream {
        let path = path_of(place).expect("a bound has a path");
        if path.len() == 1 {
            return quote!(true);
        }
        let mut tests = vec![is_direct(self.private, place)];
        for mut written in self.survey.written_parts(&path[0]) {
            // A `Deref` after the field where the two paths part cannot reach the bound.
            while let Expr::Field(field) = without_parentheses(written)
                && path_of(&field.base).is_some_and(|base| !path.starts_with(&base))
            {
                written = &field.base;
            }
            tests.push(has_no_deref(self.private, written));
        }
        quote!((#(#tests)&&*))
    }
}

impl VisitMut for Speculation<'_> {
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        use BinOp::{Add, Div, Mul, Rem, Sub};
        match expr {
            // The length of an array is a constant, which can name no variable of ours.
            Expr::Repeat(array) => return self.visit_expr_mut(&mut array.expr),
            _ => visit_mut::visit_expr_mut(self, expr),
        }
        match expr {
            Expr::Range(range) => {
                range.start.iter_mut().chain(&mut range.end).for_each(|end| self.replace(end));
            }
            Expr::Binary(binary)
                if matches!(binary.op, Add(_) | Sub(_) | Mul(_) | Div(_) | Rem(_)) =>
            {
                self.replace(&mut binary.left);
                self.replace(&mut binary.right);
            }
            Expr::Cast(cast) => self.replace(&mut cast.expr),
            _ => {}
        }
    }

    fn visit_pat_mut(&mut self, _: &mut syn::Pat) {}

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}

    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    fn guesses(code: &str) -> String {
        let body: Expr = syn::parse_str(&format!("{{ {code} }}")).unwrap();
        let found = Guess::find(&body, &Ident::new("p", Span::call_site()), &Survey::of(&body));
        found.iter().map(|it| format!("{}={}", it.bound.path.join("."), it.offset)).collect()
    }

    #[test]
    fn a_loop_to_the_end_gives_its_bound_away() {
        assert_eq!(guesses("for i in 0..n - 1 { s += d[p[i]][p[i + 1]]; }"), "n=0");
        assert_eq!(guesses("for i in 1..n - 1 { s += d[p[i - 1]][p[i]]; }"), "n=1");
        assert_eq!(
            guesses("for i in 0..=last { s += p[i as usize]; println!(\"{}\", last) }"),
            "last=-1"
        );
        assert_eq!(guesses("d[p[n - 1]][p[0]]"), "n=0");
        assert_eq!(guesses("(0..n).map(|i| d[p[i]][p[(i + 1) % n]]).sum()"), "n=0");
        assert_eq!(guesses("for i in 0..self.d.len() { self.s += self.d[p[i]]; }"), "self.d=0");
    }

    #[test]
    fn other_bounds_are_left_alone() {
        for code in [
            "for m in 0..machines { s += t[p[0]][m]; }",
            "for i in 0..p.len() { s += p[i]; }",
            "for i in 0..N { s += p[i]; }",
            "for i in 0..v.len() { s += p[i]; } v.push(1);",
            "for i in 0..v.len() { s += p[i]; } *v = vec![];",
            "for i in 0..self.n { self.add(p[i]); }",
            "for i in 0..w.n { s += p[i]; } shrink(w);",
        ] {
            assert_eq!(guesses(code), "", "{code}");
        }
        let others = "let n = 3; n -= 1; shrink(&mut n); (n, s) = (1, 2); [lo, n] = pair; W { n, k } = w; \
            n.clone_from(&m); raise!(n); raise!(); r#n = 1; f(|n| n); let ref mut m = n; assert!({ n = 1; true })";
        let others = others.replace("= 1; true", "= 1 } == { ()");
        for other in others.split("; ") {
            assert_eq!(guesses(&format!("{other}; for i in 0..n {{ s += p[i]; }}")), "", "{other}");
        }
    }
}
