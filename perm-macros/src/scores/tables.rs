//! The option `tables = [name[item][_], ...]`.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::{Error, Expr, Ident, Result};

use crate::inspect::name_of;

/// `name[item][_]`
pub struct ListedTable {
    pub name: Ident,
    /// For each axis, whether items index it.
    axes: Vec<bool>,
}

impl ListedTable {
    pub fn list(option: &Expr) -> Result<Vec<Self>> {
        let Expr::Array(list) = option else {
            let advice = "list the tables in brackets, as in `tables = [d[item][item]]`, or leave the option out";
            return Err(Error::new_spanned(option, advice));
        };
        list.elems.iter().map(Self::parse).collect()
    }

    fn parse(whole: &Expr) -> Result<Self> {
        let mut rest = whole;
        let mut axes = Vec::new();
        while let Expr::Index(axis) = rest {
            let is_item = name_of(&axis.index).is_some_and(|name| name == "item");
            if !is_item && !matches!(*axis.index, Expr::Infer(_)) {
                let advice =
                    "write `item` for an axis that the row's items index, or `_` for any other";
                return Err(Error::new_spanned(&axis.index, advice));
            }
            axes.insert(0, is_item);
            rest = &axis.expr;
        }
        let Some(name) = name_of(rest).cloned() else {
            let advice = "a table is a variable: give this a name first, as in `let d = &self.d;`";
            return Err(Error::new_spanned(rest, advice));
        };
        if !(1..=2).contains(&axes.len()) {
            return Err(Error::new_spanned(
                whole,
                format!("a table has one or two axes: write `{name}[item]` or `{name}[item][_]`"),
            ));
        }
        Ok(Self { name, axes })
    }

    /// A checked copy of it.
    pub fn copy(&self, private: &TokenStream, space: &Ident) -> TokenStream {
        let Self { name, axes } = self;
        let text = name.to_string();
        let copy = if axes.len() == 1 { "list" } else { "matrix" };
        let copy = Ident::new(copy, name.span());
        quote_spanned!(name.span()=> #private::#copy::<#(#axes,)* _>(#text, #space.items(), &#name))
    }
}
