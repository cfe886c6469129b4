//! `scores!`: reads the tables, and prints the closure for lanes.

mod lanes;
mod taint;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Error, Expr, Result, spanned::Spanned};

use crate::closure::{help, is_quadratic, pinned, row_name, tokens::prefixed};
use crate::parse::{Call, Size};
use crate::plan::{LONGEST_UNROLLED, depth_of_scores, weight};

const USAGE: &str = "scores!(n, tables = [d[item][item], time[_][item]], |p| ...)";

/// `name[item][_]`
pub struct Table {
    name: Ident,
    /// For each axis, whether items index it.
    axes: Vec<bool>,
}

impl Table {
    fn parse(mut expr: &Expr) -> Result<Self> {
        let (whole, mut axes) = (expr, Vec::new());
        while let Expr::Index(index) = expr {
            match &*index.index.to_token_stream().to_string() {
                axis @ ("item" | "_") => axes.insert(0, axis == "item"),
                _ => {
                    return Err(Error::new_spanned(
                        &index.index,
                        "write `item` for an axis that the row's items index, or `_` for any other",
                    ));
                }
            }
            expr = &index.expr;
        }
        let Ok(name) = syn::parse2(expr.to_token_stream()) else {
            return Err(Error::new_spanned(
                expr,
                "a table is a variable: give this a name first, as in `let d = &self.d;`",
            ));
        };
        if !(1..=2).contains(&axes.len()) {
            return Err(Error::new_spanned(
                whole,
                format!("a table has one or two axes: write `{name}[item]` or `{name}[item][_]`"),
            ));
        }
        Ok(Self { name, axes })
    }
}

pub fn expand(mut call: Call) -> Result<TokenStream> {
    let (private, size) = (call.private(), call.size_or_items(USAGE)?);
    let (tables, unroll) = (call.option("tables"), call.unroll()?);
    let [formula] = call.finish_exactly(USAGE)?;
    let tables = match tables {
        Some(Expr::Array(tables)) => {
            tables.elems.iter().map(Table::parse).collect::<Result<Vec<_>>>()?
        }
        other => {
            return Err(Error::new(
                other.map_or(Span::call_site(), |other| other.span()),
                format!("list the tables in brackets: write `{USAGE}`"),
            ));
        }
    };
    let closure = match &formula {
        Expr::Closure(closure) if closure.inputs.len() == 1 => closure,
        other => {
            return Err(Error::new_spanned(
                other,
                format!("write the formula here, as a closure of the row: `{USAGE}`"),
            ));
        }
    };
    let longest = if let Ok(Size::Literal(k)) = size { k } else { LONGEST_UNROLLED + 1 };
    let (simd, row) = (Ident::new("_simd", Span::mixed_site()), row_name(closure));
    let body =
        lanes::rewrite(&private, &simd, closure.body.to_token_stream(), row.as_ref(), &tables)?;
    let mut unrolled = body.clone();
    let pins = help(&private, &mut unrolled, row, longest);
    let depth = unroll.unwrap_or(depth_of_scores(
        weight(unrolled.clone()),
        is_quadratic(&formula),
        size.is_err(),
    ));
    let size = match size {
        Ok(Size::Literal(k)) => quote!((#private::Fixed::<#k, #depth>, #k)),
        Ok(Size::Constant(k)) => quote!((#private::Fixed::<{ #k }, #depth>, #k)),
        Err(items) => quote!((#private::AnySize::<#depth>, #items)),
    };
    let (copies, names) =
        tables.iter().rfold((quote!(()), quote!(())), |(copies, names), Table { name, axes }| {
            let (text, copy) =
                (name.to_string(), if axes.len() == 1 { quote!(list) } else { quote!(matrix) });
            let copy = quote_spanned!(name.span()=> #private::#copy::<#(#axes,)* _>(#text, &#name));
            (quote!((#copy, #copies)), quote!((#name, #names)))
        });
    // The row's type is the macro's business, whatever the scalar closure called it.
    let row = match &closure.inputs[0] {
        syn::Pat::Type(typed) => &typed.pat,
        pattern => pattern,
    };
    let (capture, pinned) = (&closure.capture, pinned());
    let [unrolled, plain] = [prefixed(quote!(let #pinned = true;), unrolled), body]
        .map(|body| quote!(#[inline(always)] #capture |#row, #names, #simd| #body));
    Ok(quote!(#private::closures(#size, #copies, #pins, #unrolled, #plain, #plain)))
}
