//! Replaces shorthands in a copy of the closure by code whose parts the translator can see.
//!
//! | The user's | Becomes |
//! |---|---|
//! | `matches!(a, 1 \| 2)` | `match a { 1 \| 2 => true, _ => false }` |
//! | `vec![a, b]`, `vec![a; n]` | `vec_of([a, b])`, `vec_repeating(a, n)` |
//! | `assert_eq!(a, b, ..)` | `if !(a == b) { panic!() }` |
//! | `let (a, b) = (f(), 0);` | `let a = f(); let b = 0;` |
//! | `p.iter().map(cost)` | `p.iter().map(\|first\| cost(first))` |

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{
    Attribute, Block, Expr, ExprCall, ExprClosure, ExprMethodCall, Local, Macro, Pat, Stmt,
    parse_quote,
};

use super::methods::{Family, is_in};
use super::names::own;
use crate::inspect::{Code, as_match, is_one_of, is_range, links, standard_arguments, variable};

/// What the user wrote.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Closure,
    Function,
}

/// Gives the closure's `allow` attributes, which its copies need too. An error is an attribute that
/// may change which code there is, as `cfg` does.
pub fn desugar(
    private: &TokenStream,
    closure: &mut ExprClosure,
    origin: Origin,
) -> Result<Vec<Attribute>, Box<Attribute>> {
    let mut desugaring = Desugaring { private, origin, allows: Vec::new(), unknown: None };
    for attribute in &std::mem::take(&mut closure.attrs) {
        desugaring.allows.extend(attribute.path().is_ident("allow").then(|| attribute.clone()));
    }
    desugaring.visit_expr_closure_mut(closure);
    desugaring.unknown.map_or(Ok(desugaring.allows), Err)
}

/// The name of the runtime's function that a call is of, if `vec!` became that call.
pub fn as_vec_function(call: &ExprCall) -> Option<&syn::Ident> {
    let Expr::Path(path) = &*call.func else { return None };
    match path.path.segments.iter().collect::<Vec<_>>()[..] {
        [.., module, name] if module.ident == "__private" => {
            is_one_of(&name.ident, &["vec_of", "vec_repeating"]).then_some(&name.ident)
        }
        _ => None,
    }
}

/// Whether a macro is one of those that always panic.
pub fn panics(call: &Macro) -> bool {
    let name = call.path.segments.last().map(|last| &last.ident);
    name.is_some_and(|name| is_one_of(name, &["panic", "unreachable", "todo", "unimplemented"]))
}

/// Whether a macro has the name of one that prints or logs. Such a one declares nothing.
pub fn prints(call: &Macro) -> bool {
    const NAMES: &str =
        "dbg debug eprint eprintln error info print println trace warn write writeln";
    call.path.segments.last().is_some_and(|last| NAMES.split(' ').any(|name| last.ident == name))
}

struct Desugaring<'a> {
    private: &'a TokenStream,
    origin: Origin,
    allows: Vec<Attribute>,
    unknown: Option<Box<Attribute>>,
}

impl Desugaring<'_> {
    fn expansion(&self, call: &Macro) -> Option<Expr> {
        let private = self.private;
        let name = call.path.get_ident()?.to_string();
        // A message may name `self`, which a twin does not have.
        if self.origin == Origin::Function && panics(call) {
            return Some(parse_quote!(::core::panic!()));
        }
        if name == "matches" {
            return as_match(call);
        }
        let condition = match (name.trim_start_matches("debug_"), &standard_arguments(call)?[..]) {
            ("vec", [Expr::Array(array)]) => return Some(parse_quote!(#private::vec_of(#array))),
            ("vec", [Expr::Repeat(syn::ExprRepeat { expr, len, .. })]) => {
                return Some(parse_quote!(#private::vec_repeating(#expr, #len)));
            }
            ("assert", [condition, ..]) => quote!(#condition),
            ("assert_eq", [a, b, ..]) => quote!((#a) == (#b)),
            ("assert_ne", [a, b, ..]) => quote!((#a) != (#b)),
            _ => return None,
        };
        let is_on = name.starts_with("debug_").then(|| quote!(::core::cfg!(debug_assertions) &&));
        Some(parse_quote!(if #is_on !(#condition) { ::core::panic!(); }))
    }
}

/// Puts a closure in the place of a function's name, in a call that is spelled as one on an iterator.
fn wrap_function(call: &mut ExprMethodCall) {
    let (start, calls) = links(&call.receiver);
    let is_on_iterator =
        is_range(start) || calls.iter().any(|link| is_in(&link.method, &[Family::OverList]));
    let is_alone = call.args.len() == 1;
    let Some(function @ Expr::Path(_)) = call.args.first_mut() else { return };
    let [first, second] = ["first", "second"].map(own);
    if is_on_iterator && is_alone && is_in(&call.method, &[Family::TakesFunction]) {
        *function = parse_quote!(|#first| #function(#first));
    } else if is_on_iterator && is_alone && is_one_of(&call.method, &["min_by", "max_by"]) {
        *function = parse_quote!(|#first, #second| #function(#first, #second));
    }
}

/// One `let` for each part of a tuple, if some part may be a collection or a struct, and none names an earlier variable.
fn as_several_lets(statement: &Stmt) -> Option<Vec<Stmt>> {
    let Stmt::Local(Local { pat, init: Some(init), attrs, .. }) = statement else { return None };
    let (Pat::Tuple(patterns), Expr::Tuple(parts)) = (pat, &*init.expr) else { return None };
    let names = pat.bindings();
    let is_plain = attrs.is_empty()
        && init.diverge.is_none()
        && patterns.elems.len() == parts.elems.len()
        && patterns.elems.iter().all(|pattern| variable(pattern).is_some())
        && !init.expr.has(|part| matches!(part, Expr::Macro(_)))
        && !names.iter().any(|name| init.expr.mentions(&name.ident));
    let may_gain = parts
        .elems
        .iter()
        .any(|it| matches!(it, Expr::Call(_) | Expr::MethodCall(_) | Expr::Struct(_)));
    let declare = |(pattern, part): (&Pat, &Expr)| {
        let Stmt::Local(mut local) = statement.clone() else { unreachable!("it is a `let`") };
        local.pat = pattern.clone();
        local.init.iter_mut().for_each(|init| *init.expr = part.clone());
        Stmt::Local(local)
    };
    (is_plain && may_gain).then(|| patterns.elems.iter().zip(&parts.elems).map(declare).collect())
}

impl VisitMut for Desugaring<'_> {
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_block_mut(&mut self, block: &mut Block) {
        visit_mut::visit_block_mut(self, block);
        let statements = std::mem::take(&mut block.stmts).into_iter();
        block.stmts =
            statements.flat_map(|it| as_several_lets(&it).unwrap_or_else(|| vec![it])).collect();
    }

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        if let Stmt::Macro(syn::StmtMacro { attrs, mac, semi_token }) = statement {
            let call = syn::ExprMacro { attrs: attrs.clone(), mac: mac.clone() };
            *statement = Stmt::Expr(Expr::Macro(call), *semi_token);
        }
        visit_mut::visit_stmt_mut(self, statement);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Expr::Macro(call) = expr
            && call.attrs.is_empty()
            && let Some(expansion) = self.expansion(&call.mac)
        {
            *expr = expansion;
        }
        if let Expr::MethodCall(call) = expr {
            wrap_function(call);
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        // Without a colon only the name would be printed, and not what becomes of the expression.
        field.colon_token.get_or_insert_default();
        visit_mut::visit_field_value_mut(self, field);
    }

    fn visit_attribute_mut(&mut self, attribute: &mut Attribute) {
        match attribute.path().get_ident() {
            Some(name) if name == "allow" => {
                self.allows.push(Attribute { style: syn::AttrStyle::Outer, ..attribute.clone() });
            }
            Some(name) if name == "inline" || name == "doc" => {}
            _ => self.unknown = Some(Box::new(attribute.clone())),
        }
    }
}
