//! Structs as running values. The runtime's `structs` says what members and bases are.
//!
//! `let mut van = Van::new(9); van.load += 1` becomes
//!
//! ```text
//! let store_1 = &tracer.list_store(&Arena::default());
//! let base = tracer.keep(.., &mut |cell| cell.keep(0, store_1, store_1.hold(Van::new(9))))[0];
//! let van = tracer.declare(store_1, tracer.with_base(.., Value::OPAQUE, base, ..));
//! let load = tracer.member_place(van.place(tracer), "load", .., &mut || /* a table of `van.load` */);
//! tracer.update(BinaryOp::Add, load, tracer.literal(..), ..)
//! ```

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprField, ExprStruct, Ident, Member, UnOp};

use super::names::{Names, own};
use super::refusal::Translated;
use super::syntax::{is_surely_primitive, named_fields};
use super::text::source_of;
use super::translator::{Access, Local, Role, Translator};
use crate::inspect::{Code, root_of, without_parentheses};

impl Translator<'_> {
    /// `Van { load: 0 }`. Gives `None` if its fields have no names.
    pub fn structure(
        &mut self,
        whole: &Expr,
        literal: &ExprStruct,
    ) -> Translated<Option<TokenStream>> {
        let tracer = &self.names.tracer;
        let code = source_of(whole);
        let mut fields = Vec::new();
        for field in &literal.fields {
            let Member::Named(name) = &field.member else { return Ok(None) };
            let (name, mut value) =
                (syn::ext::IdentExt::unraw(name).to_string(), self.value(&field.expr)?);
            if !is_surely_primitive(&field.expr) {
                let witness = self.witnesses.of_value(&field.expr);
                value = quote!(#tracer.droppable(#value, #witness.needs_drop(), #code));
            }
            fields.push(quote!((#name, #value)));
        }
        let rest = match &literal.rest {
            Some(rest) => self.value(rest)?,
            None => self.constant("OPAQUE"),
        };
        let is_plain = self.is_plain_struct(whole);
        let steps = quote!(#tracer.structure(#is_plain, &[#(#fields),*], #rest, #code));
        Ok(Some(self.or_table(whole, steps)))
    }

    /// Code that tells whether a field of an expression is sure to be its own, and to be all that dropping it drops.
    fn is_plain_struct(&mut self, expr: &Expr) -> TokenStream {
        let witness = self.witnesses.of_value(expr);
        quote!(!#witness.has_drop() && !#witness.has_deref())
    }

    /// `let mut name = initial`, where the closure goes on to write the fields.
    pub fn struct_variable(&mut self, name: &Ident, initial: &Expr) -> Translated {
        let tracer = &self.names.tracer;
        let (setup, store) = self.new_list_store();
        let witness = self.witnesses.of_value(initial);
        let tie = self.names.only_for_types(&quote!(#store.is_for(#witness)));
        let value = self.with_base(initial, &store)?;
        let role = Role::Struct(Access::Owned(store.clone()));
        self.locals.push(Local { name: name.clone(), is_mutable: true, is_item: false, role });
        Ok(quote!(
            #setup let #store = &*#store; #tie
            let #name = #tracer.declare(&**#store, #value); let _ = &#name;
        ))
    }

    /// The value that such a variable gets. Its base goes to a store.
    pub fn with_base(&mut self, expr: &Expr, store: &Ident) -> Translated {
        let tracer = &self.names.tracer;
        let (code, value, base) = (source_of(expr), self.value_to_keep(expr)?, own("base"));
        let (is_plain, opaque) = (self.is_plain_struct(expr), self.constant("OPAQUE"));
        let kept = self.kept_fragment(expr).map_or(quote!(#base), |mut fragment| {
            let result = fragment.expr;
            fragment.expr = quote!(#store.hold(#result));
            self.keep_result(&fragment, &quote!(#store), &base)
        });
        Ok(quote!(#tracer.with_base(#is_plain, #value, { let #base = #opaque; #kept }, #code)))
    }

    /// `whole.a.b`, as a member if it is one and else from a table. Gives `None` where it is sure to be none.
    pub fn field(&mut self, expr: &Expr, is_borrowed: bool) -> Option<TokenStream> {
        let tracer = &self.names.tracer;
        let (whole, _) = named_fields(expr)?;
        let member = self.member(expr)?;
        let code = source_of(expr);
        let unknown = quote!(#tracer.cannot_follow(#code));
        let table = self.table_of(expr, is_borrowed).unwrap_or_else(|| unknown.clone());
        Some(match self.local_of(whole) {
            Some(_) => quote!(#member.unwrap_or_else(|| #table)),
            None => {
                quote!(#tracer.or_table(&mut || #member.unwrap_or_else(|| #unknown), &mut || #table))
            }
        })
    }

    /// Code that gives the `Value` of such fields, if they are members.
    pub fn member(&mut self, expr: &Expr) -> Option<TokenStream> {
        let tracer = &self.names.tracer;
        let (whole, names) = named_fields(expr)?;
        let is_running =
            |part: &Expr| self.local_of(part).is_some_and(|it| it.is_mutable || it.role.is_list());
        let may_be_struct = match whole {
            Expr::Index(element) => self.role(&element.expr).as_list().is_some_and(|it| !it.is_row),
            Expr::Unary(target) => {
                matches!(target.op, UnOp::Deref(_))
                    && self.local_of(&target.expr).is_some_and(|it| !it.is_item)
            }
            Expr::Call(_) | Expr::MethodCall(_) => {
                self.count_items([whole]).is_none() && whole.has(is_running)
            }
            _ => self.local_of(whole).is_some_and(|local| !local.is_item && !local.role.is_code()),
        };
        let whole = may_be_struct.then(|| self.value(whole).ok()).flatten()?;
        Some(quote!(#tracer.member(#whole, &[#(#names),*])))
    }

    /// How the closure holds the struct that has a field, if the field may be a list that the closure has built.
    pub fn access_to_list(&self, expr: &Expr) -> Option<Access> {
        named_fields(expr)?;
        let local = self.local(root_of(expr)?)?;
        match &local.role {
            Role::Struct(access) => Some(access.clone()),
            Role::List(list) if list.store.is_none() && !local.is_mutable => Some(Access::Shared),
            _ => (local.is_mutable && local.role.store().is_none()).then_some(Access::Lent),
        }
    }

    /// Whether an expression is such a field, which the closure may change.
    pub fn is_changing_field(&self, expr: &Expr) -> bool {
        self.access_to_list(expr).is_some_and(|access| access != Access::Shared)
    }

    /// Code that tells whether a list, or the one that it is an element of, is a member.
    pub fn is_member(&mut self, list: &Expr) -> Option<TokenStream> {
        match without_parentheses(list) {
            Expr::Index(element) => self.is_member(&element.expr),
            field => {
                self.access_to_list(field)?;
                self.member(field).map(|member| quote!(#member.is_some()))
            }
        }
    }

    /// `&mut whole.name`
    pub fn member_place(&mut self, expr: &Expr, field: &ExprField, name: &Ident) -> Translated {
        let Names { tracer, .. } = self.names;
        let (code, name) = (source_of(expr), syn::ext::IdentExt::unraw(name).to_string());
        let whole = self.place(&field.base)?;
        let has_base = self.struct_of(&field.base).is_some();
        let unwritten = has_base.then(|| self.data_of(expr)).flatten();
        let unwritten = unwritten.unwrap_or_else(|| self.constant("UNREACHABLE"));
        Ok(quote!(#tracer.member_place(#whole, #name, #code, &mut || #unwritten)))
    }
}
