//! Marks the *cold paths* of a closure: the branches that keep a row, print it, or note a record.
//!
//! They store through pointers, so the rows after them could share no loads, even when the branch
//! is not taken. They can once a row that takes such a branch leaves the unrolled code. This goes
//! by the names of methods and macros, and a wrong guess cannot change a result.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{BinOp, Block, Expr, Ident, Item, Stmt};

use super::survey::{Path, path_through_derefs};
use crate::inspect::{Code, alike, as_block, is_one_of, name_of, standard_arguments};

/// Methods that allocate or copy, beside which the unrolled rows gain nothing anyway.
const KEEPERS: &[&str] = &[
    "clone_from",
    "clone_from_slice",
    "copy_from_slice",
    "entry",
    "extend",
    "extend_from_slice",
    "insert",
    "push",
    "push_back",
    "push_str",
    "send",
    "to_owned",
    "to_string",
    "to_vec",
    "collect",
    "join",
];
const PRINTERS: &[&str] =
    &["dbg", "eprint", "eprintln", "format", "print", "println", "write", "writeln"];

/// Stands before the first statement of a cold path, which runs to the end of its block.
pub fn is_marker(statement: &Stmt) -> bool {
    matches!(statement, Stmt::Item(Item::Verbatim(tokens)) if tokens.is_empty())
}

/// Whether one of its branches is marked.
pub fn has_cold_path(statement: &Stmt) -> bool {
    let is_marked = |expr: &Expr| match expr {
        Expr::Block(inner) => inner.block.stmts.iter().any(is_marker),
        Expr::If(choice) => choice.then_branch.stmts.iter().any(is_marker),
        _ => false,
    };
    matches!(statement, Stmt::Expr(expr, _) if expr.has(is_marked))
}

pub struct ColdPaths<'a> {
    /// Whether a place is the closure's own.
    pub is_local: &'a dyn Fn(&Path) -> bool,
    /// Whether an assignment to a place stores through no pointer.
    pub is_promoted: &'a dyn Fn(&Path) -> bool,
}

/// The places that the conditions around a statement compare. It is `None` outside all branches.
type Guards = Option<Vec<Path>>;

impl ColdPaths<'_> {
    pub fn mark(&self, body: &mut Expr) {
        self.mark_branches(body, &None);
    }

    /// Returns false if it is no branch or block.
    fn mark_branches(&self, expr: &mut Expr, guards: &Guards) -> bool {
        match expr {
            Expr::Block(inner) => self.mark_block(&mut inner.block, guards.clone()),
            Expr::If(choice) => {
                let guards = self.guarded(guards, &choice.cond);
                self.mark_block(&mut choice.then_branch, guards.clone());
                if let Some((_, otherwise)) = &mut choice.else_branch {
                    self.mark_branches(otherwise, &guards);
                }
            }
            Expr::Match(choice) => {
                let guards = self.guarded(guards, &choice.expr);
                for arm in &mut choice.arms {
                    if !self.mark_branches(&mut arm.body, &guards)
                        && self.is_cold(&arm.body, &guards)
                    {
                        self.mark_block(as_block(&mut arm.body), guards.clone());
                    }
                }
            }
            _ => return false,
        }
        true
    }

    fn mark_block(&self, block: &mut Block, mut guards: Guards) {
        for at in 0..block.stmts.len() {
            let is_cold = match &mut block.stmts[at] {
                Stmt::Expr(expr, _) => {
                    let is_cold = !self.mark_branches(expr, &guards) && self.is_cold(expr, &guards);
                    if let Expr::If(choice) = expr
                        && matches!(
                            choice.then_branch.stmts.last(),
                            Some(Stmt::Expr(Expr::Return(_), _))
                        )
                    {
                        guards = self.guarded(&guards, &choice.cond);
                    }
                    is_cold
                }
                Stmt::Macro(call) => guards.is_some() && prints(&call.mac),
                _ => false,
            };
            if is_cold {
                return block.stmts.insert(at, Stmt::Item(Item::Verbatim(TokenStream::new())));
            }
        }
    }

    fn guarded(&self, outer: &Guards, condition: &Expr) -> Guards {
        use BinOp::{Ge, Gt, Le, Lt};
        let mut compared = outer.clone().unwrap_or_default();
        condition.parts().into_iter().for_each(|expr| match expr {
            Expr::Binary(test) if matches!(test.op, Lt(_) | Le(_) | Gt(_) | Ge(_)) => {
                compared.extend(
                    path_through_derefs(&test.left)
                        .into_iter()
                        .chain(path_through_derefs(&test.right)),
                );
            }
            Expr::MethodCall(test) if is_one_of(&test.method, &["is_none_or", "map_or", "cmp"]) => {
                compared.extend(path_through_derefs(&test.receiver));
            }
            _ => {}
        });
        compared.retain(|place| !(self.is_local)(place));
        Some(compared)
    }

    fn is_cold(&self, statement: &Expr, guards: &Guards) -> bool {
        let Some(compared) = guards else { return false };
        let captured =
            |expr: &Expr| path_through_derefs(expr).filter(|place| !(self.is_local)(place));
        let is_record = |place: &Path| compared.iter().any(|known| known.starts_with(place));
        let keeps = statement.has(|expr| match expr {
            Expr::MethodCall(call) => {
                is_one_of(&call.method, KEEPERS)
                    && !path_through_derefs(&call.receiver).is_some_and(|place| {
                        (self.is_local)(&place) && !call.method.to_string().starts_with("to_")
                    })
            }
            Expr::Macro(call) => prints(&call.mac),
            _ => false,
        });
        keeps
            || match statement {
                Expr::Assign(record) => captured(&record.left)
                    .is_some_and(|place| is_record(&place) && !(self.is_promoted)(&place)),
                Expr::MethodCall(call) => {
                    captured(&call.receiver).is_some_and(|place| is_record(&place))
                }
                _ => false,
            }
    }
}

/// Has a print macro borrow copies of the closure's variables. A variable that is ever borrowed lives
/// in memory, and storing it there on each row would look like a store to the tables.
///
/// `println!("{cost}")` becomes
/// `{ let copy = Promoted::copy_of(&cost); let cost = copy.get(&cost); println!("{cost}") }`.
pub fn print_copies(
    private: &TokenStream,
    call: &syn::Macro,
    is_variable: impl Fn(&Ident) -> bool,
) -> Option<Expr> {
    let arguments =
        standard_arguments(call).filter(|_| prints(call) && !call.path.is_ident("dbg"))?;
    let (text, values) =
        arguments.iter().enumerate().find_map(|(at, argument)| match argument {
            Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) => {
                Some((text, &arguments[at + 1..]))
            }
            _ => None,
        })?;
    // A reference prints as its target does, except as a width or a pointer.
    let format = text.value();
    if format.contains(['$', '*'])
        || holes(&format).any(|hole| hole.contains(':') && hole.ends_with('p'))
        || values.iter().any(|value| matches!(value, Expr::Assign(_)))
    {
        return None;
    }
    let inline =
        holes(&format).filter_map(|hole| syn::parse_str::<Ident>(hole.split(':').next()?).ok());
    let inline = inline.map(|mut name| {
        name.set_span(text.span());
        name
    });
    let is_only_printed = |name: &Ident| {
        arguments.iter().all(|argument| {
            values.iter().any(|value| std::ptr::eq(value, argument)) && name_of(argument).is_some()
                || !has_word(argument.to_token_stream(), name)
        })
    };
    let names = inline.chain(values.iter().filter_map(name_of).cloned());
    let names: Vec<_> = names.filter(|name| is_variable(name) && is_only_printed(name)).collect();
    let copy = Ident::new("copy", Span::mixed_site());
    let copies = quote!(#(let #copy = #private::Promoted::copy_of(&#names); let #names = #copy.get(&#names);)*);
    (!names.is_empty()).then(|| Expr::Verbatim(quote!(({ #copies #call }))))
}

fn has_word(tokens: TokenStream, name: &Ident) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_word(group.stream(), name),
        TokenTree::Ident(word) => alike(&word, name),
        TokenTree::Literal(_) | TokenTree::Punct(_) => false,
    })
}

/// What stands between the braces of a format string.
pub fn holes(format: &str) -> impl Iterator<Item = &str> {
    let opened = format.split("{{").flat_map(|plain| plain.split('{').skip(1));
    opened.filter_map(|rest| rest.split('}').next())
}

fn prints(call: &syn::Macro) -> bool {
    call.path.segments.last().is_some_and(|name| is_one_of(&name.ident, PRINTERS))
}

#[cfg(test)]
mod tests {
    use syn::visit::{self, Visit};

    use super::*;

    fn cold_paths(code: &str) -> usize {
        struct Markers(usize);
        impl Visit<'_> for Markers {
            fn visit_stmt(&mut self, statement: &Stmt) {
                self.0 += usize::from(is_marker(statement));
                visit::visit_stmt(self, statement);
            }
        }
        let mut body = syn::parse_str(&format!("{{ {code} }}")).unwrap();
        let mut markers = Markers(0);
        let is_local = |place: &Path| place[0].len() == 1;
        let is_promoted = |place: &Path| place == &["promoted"];
        ColdPaths { is_local: &is_local, is_promoted: &is_promoted }.mark(&mut body);
        markers.visit_expr(&body);
        markers.0
    }

    #[test]
    fn keeping_printing_and_records_are_cold() {
        for code in [
            "if a { if x < promoted { promoted = x; order = p.to_vec(); all.push(x); } }",
            "if x >= promoted { return; } println!(\"{x}\");",
            "if x < self.best { self.record(p) }",
            "if x < self.best { self.best = x }",
            "match x { 0 => all.push(x), _ => {} }",
        ] {
            assert_eq!(cold_paths(code), 1, "{code}");
        }
    }

    #[test]
    fn what_most_rows_may_do_is_none() {
        for code in [
            "all.push(x); println!();",
            "if x < promoted { promoted = x }",
            "if x < limit { count += model.cost(p); last = x; q.push(x) }",
            "for a in p { if a { all.push(a) } }",
        ] {
            assert_eq!(cold_paths(code), 0, "{code}");
        }
    }
}
