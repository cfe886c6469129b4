//! `scores!`: reads the tables, and prints the closure for lanes.

mod lanes;
mod taint;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::argument::Argument;
use crate::closure::{help, pinned, tokens::prefixed, work_of};
use crate::error::{Error, Result};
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
    fn parse(whole: &Argument) -> Result<Self> {
        let (mut rest, mut axes) = (&whole.0[..], Vec::new());
        while let [table @ .., TokenTree::Group(index)] = rest
            && index.delimiter() == Delimiter::Bracket
            && !table.is_empty()
        {
            let axis = index.stream().to_string();
            if axis != "item" && axis != "_" {
                let advice =
                    "write `item` for an axis that the row's items index, or `_` for any other";
                return Err(Error::new(index.stream(), advice));
            }
            axes.insert(0, axis == "item");
            rest = table;
        }
        let table = Argument::new(rest);
        let Some(name) = table.as_name().cloned() else {
            let advice = "a table is a variable: give this a name first, as in `let d = &self.d;`";
            return Err(Error::new(table, advice));
        };
        if !(1..=2).contains(&axes.len()) {
            return Err(Error::new(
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
    let Some(tables) = tables.as_ref().and_then(|tables| tables.inside(Delimiter::Bracket)) else {
        return Err(Error::new(tables, format!("list the tables in brackets: write `{USAGE}`")));
    };
    let tables = Argument::each_of(tables).iter().map(Table::parse).collect::<Result<Vec<_>>>()?;
    // The row's type is the macro's business, whatever the scalar closure called it.
    let Some((pattern, closure)) =
        formula.as_closure().and_then(|closure| Some((closure.only_parameter()?, closure)))
    else {
        let advice = format!("write the formula here, as a closure of the row: `{USAGE}`");
        return Err(Error::new(formula, advice));
    };
    let longest = if let Ok(Size::Literal(k)) = size { k } else { LONGEST_UNROLLED + 1 };
    let (simd, row) = (Ident::new("_simd", Span::mixed_site()), closure.row_name());
    let body = lanes::rewrite(&private, &simd, closure.body, row.as_ref(), &tables)?;
    let mut unrolled = body.clone();
    let pins = help(&private, &mut unrolled, row, longest);
    let depth = unroll.unwrap_or(depth_of_scores(
        weight(unrolled.clone()),
        work_of(&formula),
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
    let (head, pinned) = (closure.head, pinned());
    let [unrolled, plain] = [prefixed(quote!(let #pinned = true;), unrolled), body]
        .map(|body| quote!(#head |#pattern, #names, #simd| #body));
    Ok(quote!(#private::closures(#size, #copies, #pins, #unrolled, #plain, #plain)))
}
