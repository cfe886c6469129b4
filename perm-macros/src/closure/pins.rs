//! Finds the captured bounds of a closure's loops over positions, such as the `n` of `0..n - 1`.
//!
//! Such a loop nearly always runs to the row's end, which says what the bound must be. That is only
//! a guess: it is checked before the run, for each variable by itself, since hygiene may keep apart two
//! that are spelled alike.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, ExprRange, Ident, RangeLimits};

use super::mentions::is_same;
use super::survey::{Place, Survey, place_of};
use crate::inspect::{Code, closure_argument, integer, is_named, variable, without_parentheses};

#[derive(PartialEq)]
struct Bound {
    place: Place,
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
        Some((Self { place: place_of(place)?, of_length }, place))
    }
}

pub struct Pin {
    bound: Bound,
    /// How much more than the row's length it is guessed to be.
    offset: isize,
}

impl Pin {
    /// One for each different bound that nothing in the closure can change, as its first loop suggests.
    pub fn find(body: &Expr, row: &Ident, survey: &Survey) -> Vec<Self> {
        let mut pins = Vec::<Self>::new();
        let guesses: [fn(&Expr, &Ident) -> Option<Self>; 2] = [Self::of_loop, Self::of_last_item];
        for guess in guesses {
            body.each(|expr| {
                let is_sound = |Self { bound, .. }: &Self| {
                    *row != bound.place[0]
                        && !bound.place[0].contains(char::is_uppercase)
                        && survey.leaves_alone(&bound.place, bound.of_length)
                        && pins.iter().all(|known| known.bound != *bound)
                };
                let pin = guess(expr, row).filter(is_sound);
                pins.extend(pin);
            });
        }
        pins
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
        let ((end, past), inclusive) = (shifted(end), matches!(limits, RangeLimits::Closed(_)));
        // The last index, `bound + past - 1 + inclusive + reach`, is the length less 1.
        Some(Self { bound: Bound::of(end)?.0, offset: -past - isize::from(inclusive) - reach? })
    }
}

/// How far past the counter the code indexes the row.
fn reach(code: &impl Code, row: &Ident, counter: &Ident) -> Option<isize> {
    let mut reach = None;
    code.each(|expr| {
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

pub fn pin_name(check: usize, at: Span) -> Ident {
    quote::format_ident!("bound_{check}", span = Span::mixed_site().located_at(at))
}

/// Replaces each bound that is an operand or the end of a range. There it is read by value, so being
/// captured it is `Copy`.
pub struct Pinning<'a> {
    pub private: &'a TokenStream,
    pub pins: Vec<Pin>,
    pub checks: Vec<Check>,
}

/// One variable that is pinned.
pub struct Check {
    place: Expr,
    of_length: bool,
    pub value: TokenStream,
    pub offset: isize,
}

impl Pinning<'_> {
    fn pin(&mut self, operand: &mut Expr) {
        let private = self.private;
        let Some((bound, place)) = Bound::of(operand) else { return };
        let Some(&Pin { offset, .. }) = self.pins.iter().find(|pin| pin.bound == bound) else {
            return;
        };
        let span = Span::call_site().located_at(operand.span());
        // Mentions share one name, or `(i + 1) % n` would stay a division for too long.
        let Bound { of_length, .. } = bound;
        let is_it = |check: &Check| check.of_length == of_length && is_same(&check.place, place);
        let known = self.checks.iter().position(is_it);
        let name = pin_name(known.unwrap_or(self.checks.len()), span);
        // A `len` of the user's own may do anything, so it is neither called early nor trusted.
        let (value, pinned) = if of_length {
            let own = quote_spanned!(span=> #private::length_or(#name, #operand));
            (quote!(#private::Probe(&#place).length()), own)
        } else {
            (quote!(#place), quote!(#name))
        };
        if known.is_none() {
            self.checks.push(Check { place: place.clone(), of_length, value, offset });
        }
        *operand = Expr::Verbatim(pinned);
    }
}

impl VisitMut for Pinning<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        use BinOp::{Add, Div, Mul, Rem, Sub};
        match expr {
            // The length of an array is a constant, which can name no variable of ours.
            Expr::Repeat(array) => return self.visit_expr_mut(&mut array.expr),
            _ => visit_mut::visit_expr_mut(self, expr),
        }
        match expr {
            Expr::Range(range) => {
                range.start.iter_mut().chain(&mut range.end).for_each(|end| self.pin(end));
            }
            Expr::Binary(binary)
                if matches!(binary.op, Add(_) | Sub(_) | Mul(_) | Div(_) | Rem(_)) =>
            {
                self.pin(&mut binary.left);
                self.pin(&mut binary.right);
            }
            Expr::Cast(cast) => self.pin(&mut cast.expr),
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

    fn pins(code: &str) -> String {
        let body: Expr = syn::parse_str(&format!("{{ {code} }}")).unwrap();
        let found = Pin::find(&body, &Ident::new("p", Span::call_site()), &Survey::of(&body));
        found.iter().map(|pin| format!("{}={}", pin.bound.place.join("."), pin.offset)).collect()
    }

    #[test]
    fn a_loop_to_the_end_gives_its_bound_away() {
        assert_eq!(pins("for i in 0..n - 1 { s += d[p[i]][p[i + 1]]; }"), "n=0");
        assert_eq!(pins("for i in 1..n - 1 { s += d[p[i - 1]][p[i]]; }"), "n=1");
        assert_eq!(
            pins("for i in 0..=last { s += p[i as usize]; println!(\"{}\", last) }"),
            "last=-1"
        );
        assert_eq!(pins("d[p[n - 1]][p[0]]"), "n=0");
        assert_eq!(pins("(0..n).map(|i| d[p[i]][p[(i + 1) % n]]).sum()"), "n=0");
        assert_eq!(pins("for i in 0..self.d.len() { self.s += self.d[p[i]]; }"), "self.d=0");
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
            assert_eq!(pins(code), "", "{code}");
        }
        let others = "let n = 3; n -= 1; shrink(&mut n); (n, s) = (1, 2); [lo, n] = pair; W { n, k } = w; \
            n.clone_from(&m); raise!(n); raise!(); r#n = 1; f(|n| n); let ref mut m = n; assert!({ n = 1; true })";
        let others = others.replace("= 1; true", "= 1 } == { ()");
        for other in others.split("; ") {
            assert_eq!(pins(&format!("{other}; for i in 0..n {{ s += p[i]; }}")), "", "{other}");
        }
    }
}
