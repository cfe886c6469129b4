//! `scores!`: reads the tables, and prints the closure for lanes.

mod lanes;
mod tables;
mod taint;
mod tokens;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Error, Expr, Result};

use crate::closure::{tune, work_of};
use crate::parse::{Call, Size, is_run_time};
use crate::plan::{LONGEST_UNROLLED, depth_of_scores, weight};
use crate::syntax::{force_inline, untyped, variable};
use {tables::Table, tokens::prefixed};

const USAGE: &str = "scores!(n, tables = [d[item][item], time[_][item]], |p| ...)";

pub fn expand(mut call: Call) -> Result<TokenStream> {
    let (private, first) = (call.private(), call.first(USAGE)?);
    let size = if is_run_time(&first, None) { Err(first) } else { Ok(Size::parse(first, USAGE)?) };
    let (tables, unroll) = (call.option("tables"), call.unroll()?);
    let [formula] = call.finish_exactly(USAGE)?;
    let tables = tables.as_ref().map_or(Ok(Vec::new()), Table::list)?;
    let work = work_of(&formula);
    let Expr::Closure(mut closure) = formula else {
        return Err(Error::new_spanned(formula, format!("write a closure here: `{USAGE}`")));
    };
    force_inline(&mut closure);
    let pattern = closure.inputs.first().map(untyped).cloned();
    let longest = if let Ok(Size::Literal(k)) = size { k } else { LONGEST_UNROLLED + 1 };
    let [simd, pinned] = ["_simd", "_pinned"].map(|name| Ident::new(name, Span::mixed_site()));
    let row = pattern.as_ref().and_then(variable);
    let body = lanes::rewrite(&private, &simd, closure.body.to_token_stream(), row, &tables)?;
    closure.body = syn::parse2(body.clone())?;
    let pins = tune(&private, &mut closure, &pinned, longest).unwrap_or(quote!(#private::Unpinned));
    let unrolled = closure.body.to_token_stream();
    let depth = unroll.unwrap_or(depth_of_scores(weight(unrolled.clone()), work, size.is_err()));
    let size = match size {
        Ok(Size::Literal(k)) => quote!((#private::Fixed::<#k, #depth>, #k)),
        Ok(Size::Constant(k)) => quote!((#private::Fixed::<{ #k }, #depth>, #k)),
        Err(items) => quote!((#private::AnySize::<#depth>, #items)),
    };
    let (copies, names) =
        tables.iter().rfold((quote!(()), quote!(())), |(copies, names), table| {
            let (name, copy) = (&table.name, table.copy(&private));
            (quote!((#copy, #copies)), quote!((#name, #names)))
        });
    let (attributes, capture) = (&closure.attrs, closure.capture);
    let head = quote!(#(#attributes)* #capture);
    let [unrolled, plain] = [prefixed(quote!(let #pinned = true;), unrolled), body]
        .map(|body| quote!(#head |#pattern, #names, #simd| #body));
    Ok(quote!(#private::closures(#size, #copies, #pins, #unrolled, #plain, #plain)))
}
