//! The length of a row, and whether the compiler can know it.

use syn::visit::{self, Visit};
use syn::{Error, Expr, ExprClosure, Pat, Result, Type, UnOp};

use crate::inspect::{
    Code, integer, is_capitalised, is_named, is_one_of, name_of, variable, without_parentheses,
};

/// The largest k whose factorial fits in `u128`.
const MAX_K: usize = 34;

/// The length of a row.
pub enum Size {
    Literal(usize),
    /// A `const`, a const generic, or an expression of them, left for the compiler to evaluate.
    Constant(Box<Expr>),
}

impl Size {
    /// No more levels can be unrolled than a row has.
    pub fn clamp(&self, depth: usize) -> usize {
        match *self {
            Self::Literal(k) => depth.min(k),
            Self::Constant(_) => depth,
        }
    }

    pub fn parse(argument: Expr, example: &str) -> Result<Self> {
        let example = format!("as in `{example}`");
        let complaint = match (integer(&argument), &argument) {
            (Some(k @ ..=MAX_K), _) => return Ok(Self::Literal(k)),
            (Some(_), _) => format!(
                "k is too large: write at most {MAX_K}, the last k whose k! fits in u128, or use `Perms::<K>::new()` up to 256"
            ),
            (_, Expr::Unary(unary)) if matches!(unary.op, UnOp::Neg(_)) => {
                format!("k cannot be negative: write a number from 0 to {MAX_K}, {example}")
            }
            (_, Expr::Lit(_) | Expr::Closure(_)) => format!("k must be a whole number, {example}"),
            _ => return Ok(Self::Constant(Box::new(argument))),
        };
        Err(Error::new_spanned(argument, complaint))
    }
}

pub fn needs_a_constant(variable: &Expr, example: &str) -> Error {
    let advice = format!(
        "k must be known at compile time: write a literal, as in `{example}`, or an upper-case `const`; \
         for a run-time size use a family such as `Permutations::new(n)`, or `perms!(n, |p| ...)`"
    );
    Error::new_spanned(variable, advice)
}

/// Whether a size is a reference, a range or a list, or reads a variable. A macro cannot resolve
/// names, so it goes by their case; braces leave the verdict to the compiler.
///
/// Nor can it tell a `const fn` from another. A call is left to run time if there is a `visitor` that
/// can take such rows, unless it is about constants or types.
pub fn is_run_time(size: &Expr, visitor: Option<&ExprClosure>) -> bool {
    match without_parentheses(size) {
        Expr::Reference(_) | Expr::Range(_) | Expr::Array(_) | Expr::Repeat(_) => true,
        Expr::Macro(list) => list.mac.path.is_ident("vec"),
        Expr::Closure(_) => false,
        size => {
            let mut reads = Reads::default();
            reads.visit_expr(size);
            reads.variable || reads.call && visitor.is_some_and(|visitor| !wants_a_perm(visitor))
        }
    }
}

#[derive(Default)]
struct Reads {
    variable: bool,
    call: bool,
}

impl Visit<'_> for Reads {
    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Try(_) | Expr::Await(_) => self.variable = true,
            Expr::Path(_) => self.variable |= name_of(expr).is_some() && !is_capitalised(expr),
            Expr::Call(call) => {
                let is_generic = matches!(&*call.func, Expr::Path(callee)
                    if callee.path.segments.iter().any(|segment| !segment.arguments.is_none() || segment.ident == "usize"));
                self.call |=
                    !is_generic && !call.args.iter().any(|argument| argument.has(is_capitalised));
                call.args.iter().for_each(|argument| self.visit_expr(argument));
            }
            // A pattern binds names of its own.
            Expr::Match(choice) => self.visit_expr(&choice.expr),
            _ => visit::visit_expr(self, expr),
        }
    }

    fn visit_block(&mut self, _: &syn::Block) {}

    fn visit_type(&mut self, _: &Type) {}
}

/// Whether a closure treats its row as a `Perm` or its items as bytes, as only a constant size allows.
fn wants_a_perm(visitor: &ExprClosure) -> bool {
    const METHODS: &[&str] = &[
        "apply",
        "apply_in_place",
        "conjugate_by",
        "cycle_count",
        "cycle_type",
        "cycles",
        "fixed_points",
        "inverse",
        "inversions",
        "is_even",
        "lehmer_code",
        "order",
        "pow",
        "predecessor",
        "rank",
        "select",
        "sign",
        "successor",
        "to_array",
        "widen",
    ];
    let Some(parameter) = visitor.inputs.first() else { return false };
    if let Pat::Type(typed) = parameter {
        return !matches!(*typed.ty, Type::Reference(_) | Type::Infer(_));
    }
    let Some(row) = variable(parameter) else { return false };
    let is_row = |expr: &Expr| is_named(expr, row);
    let is_item = |expr: &Expr| matches!(expr, Expr::Index(item) if is_row(&item.expr));
    visitor.body.has(|expr| match expr {
        Expr::MethodCall(call) if is_row(&call.receiver) => is_one_of(&call.method, METHODS),
        // A borrowed row cannot be kept.
        Expr::MethodCall(call) => {
            is_one_of(&call.method, &["push", "insert"]) && call.args.iter().any(is_row)
        }
        Expr::Assign(assign) => {
            assign.right.has(is_row)
                && !assign.right.has(|part| {
                    matches!(part, Expr::Index(_) | Expr::MethodCall(_))
                        || matches!(part, Expr::Call(call) if !is_capitalised(&call.func))
                })
        }
        Expr::Binary(product) if matches!(product.op, syn::BinOp::Mul(_)) => {
            is_row(&product.left) || is_row(&product.right)
        }
        Expr::Call(call) => match &*call.func {
            Expr::Path(callee) => {
                let path: Vec<_> =
                    callee.path.segments.iter().map(|part| part.ident.to_string()).collect();
                match &path[..] {
                    [.., last] if last == "Break" => call.args.iter().any(is_row),
                    [owner, last] if last == "from" && owner != "usize" => {
                        call.args.iter().any(is_item)
                    }
                    _ => false,
                }
            }
            _ => false,
        },
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(size: &str, visitor: &str) -> bool {
        is_run_time(&syn::parse_str(size).unwrap(), syn::parse_str(visitor).ok().as_ref())
    }

    #[test]
    fn variables_are_told_from_constants() {
        let constants = "N; N + 1; size_of::<u32>(); u8::BITS as usize; <u8 as Wide>::N; A.len(); \
            2 * <u8>::BITS; S.field; count!(a, b); { n }; const { n }; (if cfg!(x) { 1 } else { 2 }); \
            f::<u8, 3>(&A); twice(N); self::N; true as usize; 1 + if let Some(k) = K { k } else { 2 }";
        constants.split(';').for_each(|text| assert!(!verdict(text, "|p| ()"), "{text}"));
        let variables = "n; (n); N + n; xs.len(); &XS; self.n; f(n); A[i]; 0..N; (1..=N); n as usize; \
            read()?; [1, 2]; vec![1]; if big { 1 } else { 2 }; N.min(n); *n; N << n; f::<u8>(n); \
            read_n(); argument(1); std::env::args().count()";
        variables.split(';').for_each(|text| assert!(verdict(text, "|p| ()"), "{text}"));
    }

    #[test]
    fn a_call_stays_a_constant_where_the_closure_needs_one() {
        let needs = "; |p: Perm<4>| (); |p| all.push(p); |p| f(p.inverse()); |p| s += u32::from(p[0]); \
            |p| Break(p); |p| best = Some(p); |p| f(p * q)";
        needs.split(';').for_each(|visitor| assert!(!verdict("k()", visitor), "{visitor}"));
        let takes =
            "|p: &[usize]| (); |p| best = p.to_vec(); |p| best = cost(p); |p| all.push(p[0])";
        takes.split(';').for_each(|visitor| assert!(verdict("k()", visitor), "{visitor}"));
    }

    #[test]
    fn integers_are_read_in_every_spelling() {
        let read = |text| integer(&syn::parse_str(text).unwrap());
        for text in ["12", "12usize", "1_2_u8", "0xc", "0o14", "0b1100i32"] {
            assert_eq!(read(text), Some(12), "{text}");
        }
        for text in ["1.2", "12f32", "1e2", "'u'", "\"i\"", "N"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
