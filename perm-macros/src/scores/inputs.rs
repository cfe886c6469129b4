//! Finds the inputs of an expression that is to be a fragment, and checks that it only reads.
//!
//! The inputs are the closure's variables and the row's items. For `jobs[p[i]].cost(late)` they
//! are `p[i]` and `late`, and the statements that come before the expression are
//!
//! ```text
//! let input_1 = cell.item(0, store_0, type_1)?;
//! let (input_2, proof) = Probe(&late).typed().copy(cell, 1)?;
//! proof.go_on(dead_code);
//! let late = input_2;
//! ```

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};
use syn::{
    BinOp, Expr, ExprField, ExprGroup, ExprIndex, ExprMethodCall, ExprParen, Ident, UnOp,
    parse_quote,
};

use super::names::{Names, own};
use super::syntax::{
    ends_of, is_place_expression, joins_iterators, may_be_packed, named_fields, words_of,
};
use super::text::source_of;
use super::translator::{Local, Role, Translator};
use crate::inspect::{
    Code, alike, as_power, integer, is_compound_assignment, is_one_of, is_place, is_range, name_of,
    root_of, without_parentheses,
};

/// What becomes of a fragment's result.
#[derive(Clone, Copy, PartialEq)]
pub enum Usage {
    /// It is read at once.
    Read,
    /// The same, for code that has no other translation. What the tracer had better work out itself,
    /// such as a sum over the row, is an input of it.
    Last,
    /// It is kept in a store, and may borrow from an input.
    Kept,
    /// It is a place, and a reference to it is kept.
    Receiver,
    /// It is iterated, by code that stands among that of the traced closure.
    Source,
}

/// An expression with its inputs taken out.
pub struct Extracted {
    pub expr: Expr,
    /// The `Value` of each input.
    pub inputs: Vec<TokenStream>,
    /// The statements that get the inputs and check what must be checked.
    pub prelude: TokenStream,
    /// Whether it cannot panic or hang once those have run.
    pub is_harmless: bool,
    /// Whether it takes a slice of the row whole.
    pub takes_row: bool,
}

impl Translator<'_> {
    /// Gives `None` unless the expression only reads.
    pub fn extract_inputs(&mut self, original: &Expr, usage: Usage) -> Option<Extracted> {
        let own_names: Vec<_> = original.bindings().into_iter().map(|it| it.ident).collect();
        if own_names.iter().any(|name| self.local(name).is_some()) {
            return None;
        }
        // The copy's parts are known by their addresses, so it must not move while it is visited.
        let mut expr = original.clone();
        let addresses = expr.parts().into_iter().map(std::ptr::from_ref);
        let mut extraction = Extraction {
            originals: addresses.zip(original.parts()).collect(),
            root: without_parentheses(original),
            translator: self,
            usage: if usage == Usage::Last { Usage::Read } else { usage },
            takes_numbers: usage == Usage::Last,
            own_names,
            inputs: Vec::new(),
            statements: Statements::default(),
            context: Context::Straight,
            is_in_branch: false,
            watches_next_variable: false,
            is_harmless: true,
            takes_row: false,
            only_reads: true,
        };
        match usage {
            Usage::Source => extraction.visit_source(&mut expr),
            Usage::Receiver => extraction.visit_borrowed(&mut expr),
            Usage::Read | Usage::Last | Usage::Kept => extraction.visit_expr_mut(&mut expr),
        }
        let Extraction { inputs, statements, is_harmless, takes_row, only_reads, .. } = extraction;
        let Statements { gets, bindings, index_checks } = statements;
        let checks = is_harmless.then_some(index_checks);
        let prelude = quote!(#gets #bindings #checks);
        only_reads.then_some(Extracted { expr, inputs, prelude, is_harmless, takes_row })
    }
}

/// The prelude's statements, in the order in which they run.
#[derive(Default)]
struct Statements {
    gets: TokenStream,
    /// These shadow the variables that the gets name.
    bindings: TokenStream,
    index_checks: TokenStream,
}

/// When a part of the expression runs.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Context {
    Straight,
    Conditional,
    InClosure,
}

struct Extraction<'e, 'a> {
    translator: &'e mut Translator<'a>,
    /// For each part of the copy that is being changed, the part of the user's closure.
    originals: HashMap<*const Expr, &'e Expr>,
    root: &'e Expr,
    usage: Usage,
    /// Whether parts of the expression that give running numbers are inputs.
    takes_numbers: bool,
    /// The variables that the expression declares.
    own_names: Vec<Ident>,
    inputs: Vec<TokenStream>,
    statements: Statements,
    context: Context,
    is_in_branch: bool,
    /// Whether the next variable is one that a method could write to.
    watches_next_variable: bool,
    is_harmless: bool,
    takes_row: bool,
    only_reads: bool,
}

/// `*reference`, with the span of the code that it replaces.
fn dereferenced(reference: &Ident, replaced: &Expr) -> Expr {
    let [first, last] = ends_of(replaced);
    let mut reference = reference.clone();
    reference.set_span(reference.span().located_at(last));
    let star = quote_spanned!(first=> *);
    parse_quote!(#star #reference)
}

impl<'e> Extraction<'e, '_> {
    fn original(&self, copy: &Expr) -> &'e Expr {
        self.originals[&std::ptr::from_ref(copy)]
    }

    /// The store of a list's elements, if the list is a variable that has one.
    fn store_of(&self, expr: &Expr) -> Option<Ident> {
        self.translator.local_of(expr)?.role.store().cloned()
    }

    fn is_mutable(&self, place: &Expr) -> bool {
        let root = root_of(place).and_then(|root| self.translator.local(root));
        root.is_some_and(|local| local.is_mutable)
    }

    /// Whether a macro's arguments name no variable of the closure, and cannot jump.
    fn has_no_inputs(&self, call: &syn::Macro) -> bool {
        let is_variable =
            |word: &str| self.translator.locals.iter().any(|local| local.name.unraw() == word);
        words_of(&call.tokens).iter().all(|word| {
            !is_variable(word.trim_start_matches("r#"))
                && !["!", "?", "break", "continue", "return"].contains(&word.as_str())
        })
    }

    /// Adds an input. Gives its number, and a name for what the fragment gets of it.
    fn add_input(&mut self, value: TokenStream) -> (usize, Ident) {
        self.inputs.push(value);
        (self.inputs.len() - 1, self.translator.fresh("input"))
    }

    /// A variable that is only copied keeps its name, so that a mistake gets the same error as in
    /// the user's closure, which the compiler then shows once.
    fn visit_variable(&mut self, expr: &mut Expr, may_be_borrowed: bool) {
        let Names { private, tracer, cell, dead_code } = self.translator.names;
        let Some(local) = self.translator.local_of(expr) else { return };
        // A fragment sees a struct that changes as a shared reference to its base, which only its fields hide.
        self.only_reads &= !local.role.is_code() && !self.translator.is_changing_struct(expr);
        self.takes_row |= local.role.is_row();
        let name = name_of(expr).cloned();
        let (number, input) = self.add_input(quote!(#private::Probe(&#name).value(#tracer)));
        let is_borrowed =
            self.usage == Usage::Source || self.usage != Usage::Read && may_be_borrowed;
        let get = own(if is_borrowed { "borrow" } else { "copy" });
        let proof = own("proof");
        self.statements.gets.extend(quote!(
            let (#input, #proof) = #private::Probe(&#name).typed().#get(#cell, #number)?;
            #proof.go_on(#dead_code);
        ));
        if std::mem::take(&mut self.watches_next_variable) {
            self.statements.bindings.extend(quote!(let mut #input = #cell.watch(#input);));
        } else if !is_borrowed {
            return self.statements.bindings.extend(quote!(let #name = #input; let _ = &#name;));
        }
        *expr = dereferenced(&input, expr);
    }

    fn visit_base(&mut self, expr: &mut Expr) {
        match self.translator.local_of(expr) {
            Some(_) => self.visit_variable(expr, true),
            None if matches!(expr, Expr::Field(_)) => self.visit_field(expr),
            None => self.visit_expr_mut(expr),
        }
    }

    fn is_in_struct(&self, place: &Expr) -> bool {
        let root = root_of(place).and_then(|root| self.translator.local(root));
        root.is_some_and(|local| matches!(local.role, Role::Struct(_)))
    }

    /// Adds the input from which some fields of a variable are read. Gives its number, its name, and the statements
    /// that get it if it is the base.
    fn add_base(
        &mut self,
        variable: &Ident,
        fields: &[String],
        takes_number: bool,
    ) -> (usize, Ident, TokenStream) {
        let Names { private, tracer, cell, dead_code } = self.translator.names;
        let value = quote!(#private::Probe(&#variable).value(#tracer));
        let (number, input) = self
            .add_input(quote!(#tracer.input_for_fields(#value, &[#(#fields),*], #takes_number)));
        let proof = own("proof");
        let get = quote!(
            let (#input, #proof) = #private::Probe(&#variable).typed().copy(#cell, #number)?;
            #proof.go_on(#dead_code);
        );
        (number, input, get)
    }

    /// A copy of a place. Unless its type is `Copy`, that is refused, and dead code.
    fn copy_of(&self, place: &Expr) -> TokenStream {
        let Names { private, cell, dead_code, .. } = self.translator.names;
        quote!({
            #private::TypeWitness::of_pointee(&raw const #place).may_copy(#cell)?.go_on(#dead_code);
            #place
        })
    }

    /// Visits a field that is used as a place. That of a struct with members is read in its base.
    fn visit_field(&mut self, expr: &mut Expr) {
        let cell = &self.translator.names.cell;
        let fields = named_fields(expr).map(|(_, names)| names);
        let Expr::Field(field) = expr else { return };
        let variable = self.translator.struct_of(&field.base).and(name_of(&field.base)).cloned();
        let Some((variable, fields)) = variable.zip(fields) else {
            return self.visit_base(&mut field.base);
        };
        let (_, input, get) = self.add_base(&variable, &fields, false);
        self.statements.gets.extend(get);
        *field.base = dereferenced(&input, &field.base);
        if std::mem::take(&mut self.watches_next_variable) {
            let copy = self.copy_of(expr);
            self.statements.gets.extend(quote!(let mut #input = #cell.watch(#copy);));
            *expr = dereferenced(&input, expr);
        }
    }

    /// Makes an input of some fields of a variable that are used as a value, and that may be a running number.
    fn field_value(&mut self, expr: &mut Expr, suits: fn(&Local) -> bool) -> Option<Ident> {
        let cell = &self.translator.names.cell;
        let (whole, fields) = named_fields(expr)?;
        self.translator.local_of(whole).filter(|local| suits(local))?;
        let (number, input, get) = self.add_base(&name_of(whole)?.clone(), &fields, true);
        let mut place = expr.clone();
        let mut root = &mut place;
        while let Expr::Field(ExprField { base: inner, .. })
        | Expr::Paren(ExprParen { expr: inner, .. })
        | Expr::Group(ExprGroup { expr: inner, .. }) = root
        {
            root = inner;
        }
        *root = parse_quote!(#input);
        let copy = self.copy_of(&place);
        self.statements.gets.extend(quote!(
            let #input = if #cell.is_number(#number) { #cell.number(#number)? } else { #get #copy };
        ));
        *expr = parse_quote!(#input);
        Some(input)
    }

    /// A kept borrow of a variable would hold all of it, while the closure writes to another part.
    fn visit_borrowed(&mut self, place: &mut Expr) {
        self.only_reads &=
            self.usage == Usage::Read || !self.is_mutable(place) || self.is_in_struct(place);
        self.visit_base(place);
    }

    /// Whether a part can be traced outside the fragment. Out there it runs in any case, and it
    /// cannot name what is declared in here.
    fn is_movable(&self, original: &Expr) -> bool {
        let inner = original.bindings();
        let is_own = |name: &Ident| {
            let count = |names: &mut dyn Iterator<Item = &Ident>| {
                names.filter(|own| alike(own, name)).count()
            };
            count(&mut self.own_names.iter()) > count(&mut inner.iter().map(|it| &it.ident))
        };
        let must_stay = original.has(|part| match part {
            Expr::Call(_) | Expr::MethodCall(_) => self.context != Context::Straight,
            Expr::Try(_) | Expr::Return(_) | Expr::Break(_) | Expr::Continue(_) => true,
            _ => name_of(part).is_some_and(is_own),
        });
        !must_stay && !self.translator.assigns_outside(original)
    }

    /// Makes an input of a part that is likely to be a running number.
    fn running_number(&mut self, part: &Expr, is_index: bool) -> Option<Ident> {
        let cell = &self.translator.names.cell;
        let original = self.original(part);
        let is_part = self.takes_numbers && !std::ptr::eq(without_parentheses(original), self.root);
        // No fragment can take a list that has no store.
        let root = root_of(original)
            .and_then(|root| self.translator.local(root))
            .filter(|_| name_of(original).is_none());
        let is_element = is_index
            && is_place(original)
            && root.is_some_and(|it| it.role.is_list() && it.role.store().is_none());
        if !is_part
            || !is_element && !self.translator.gives_running_number(original)
            || !self.is_movable(original)
        {
            return None;
        }
        let value = self.translator.value(original).ok()?;
        let witness = self.translator.witnesses.of(original);
        let (number, input) = self.add_input(value);
        self.statements.gets.extend(quote!(let #input = #witness.of(#cell.number(#number)?);));
        Some(input)
    }

    /// Makes an input of `list[index]`, whose index is traced outside the fragment.
    fn list_item(&mut self, item: &Expr) -> Option<Ident> {
        let Expr::Index(element @ ExprIndex { expr: list, index, .. }) = self.original(item) else {
            return None;
        };
        let store = self.store_of(list)?;
        if is_range(index) || !self.is_movable(index) {
            return None;
        }
        let witness = self.translator.witnesses.of_value(index);
        let value = self.translator.element(element).ok()?;
        Some(self.add_item(&store, &value, &quote!(#witness)))
    }

    /// Adds an element of a list as an input. `index_type` is the witness of its index.
    fn add_item(&mut self, store: &Ident, value: &TokenStream, index_type: &TokenStream) -> Ident {
        let Names { private, tracer, cell, dead_code } = self.translator.names;
        let (number, input) = self.add_input(quote!(#store.input(#tracer, #value)));
        self.statements
            .gets
            .extend(quote!(let #input = #cell.item(#number, #store, #index_type)?;));
        if std::mem::take(&mut self.watches_next_variable) {
            let proof = own("proof");
            self.statements.gets.extend(quote!(
                let (#input, #proof) = #private::Probe(#input).clone_to_watch(#cell)?;
                #proof.go_on(#dead_code);
                let mut #input = #cell.watch(#input);
            ));
        }
        input
    }

    /// Makes an input of `p.len()`, `p.first()` or `p.last()`, and gives what stands for the call.
    fn list_method(&mut self, call: &ExprMethodCall, original: &Expr) -> Option<Expr> {
        let Names { private, tracer, cell, .. } = self.translator.names;
        let is_known = is_one_of(&call.method, &["len", "first", "last"]) && call.args.is_empty();
        let store = self.store_of(&call.receiver).filter(|_| is_known)?;
        let code = source_of(call);
        let row = self.translator.value(self.original(&call.receiver)).ok()?;
        let row = self.translator.if_standard(original, row);
        // A method of the user's is refused, but the fragment must compile with the type that it gives.
        let result = self.translator.witnesses.of(original);
        if call.method == "len" {
            let length = quote!(#tracer.method(#private::StandardMethod::Len, &[#row], #code));
            let (number, input) = self.add_input(length);
            self.statements.gets.extend(quote!(let #input = #result.of(#cell.number(#number)?);));
            return Some(parse_quote!(#input));
        }
        let index = if call.method == "first" { 0isize } else { -1 };
        let witness = quote!(#private::TypeWitness::<#private::usize>::NEW);
        self.watches_next_variable = false;
        let input =
            self.add_item(&store, &quote!(#tracer.part(#tracer.read(#row), #index)), &witness);
        Some(parse_quote!(#result.some(#input)))
    }

    fn visit_argument(&mut self, expr: &mut Expr) {
        let [first, last] = ends_of(expr);
        if self.field_value(expr, |local| matches!(local.role, Role::Struct(_))).is_some() {
            return;
        }
        let was_index = matches!(expr, Expr::Index(_));
        self.visit_expr_mut(expr);
        // The compiler's advice on an argument depends on its form, so an item stays an index.
        if was_index && matches!(expr, Expr::Unary(_)) {
            let array = quote_spanned!(first=> [#expr]);
            let index = quote_spanned!(last=> [0]);
            *expr = parse_quote!(#array #index);
        }
    }

    /// The length of a standard list, or `()` for any other value.
    fn length_of(&self, list: &Expr) -> TokenStream {
        let private = &self.translator.names.private;
        if may_be_packed(list) {
            quote!(#private::Probe(&(#list).copied_if_small()).length())
        } else {
            quote!(#private::Probe(&(#list)).length())
        }
    }

    fn check_list(&mut self, list: &Expr) {
        let cell = &self.translator.names.cell;
        let length = self.length_of(list);
        self.is_harmless &= is_place_expression(list);
        self.statements.index_checks.extend(quote!(#cell.check_list(#length)?;));
    }

    /// Visits an index, and gives the same as an `Offset`, whose arithmetic cannot panic.
    fn visit_index(&mut self, index: &mut Expr) -> TokenStream {
        let private = &self.translator.names.private;
        if let Some(input) = self.running_number(index, true).or_else(|| {
            self.field_value(index, |local| {
                !local.is_item && !local.role.is_code() && !local.role.is_list()
            })
        }) {
            *index = parse_quote!(#input);
            return quote!(#private::Offset::of(&#input));
        }
        match index {
            Expr::Paren(inner) => return self.visit_index(&mut inner.expr),
            Expr::Binary(binary) => {
                let method = match binary.op {
                    BinOp::Add(_) => Some("plus"),
                    BinOp::Sub(_) => Some("minus"),
                    BinOp::Mul(_) => Some("times"),
                    BinOp::Div(_) => Some("divided_by"),
                    BinOp::Rem(_) => Some("modulo"),
                    _ => None,
                };
                if let Some(method) = method.map(own) {
                    let left = self.visit_index(&mut binary.left);
                    let right = self.visit_index(&mut binary.right);
                    return quote!(#left.#method(#right));
                }
            }
            _ => {}
        }
        self.visit_expr_mut(index);
        match (integer(index), &*index) {
            (Some(literal), _) => quote!(#private::Offset::Known(#literal)),
            _ if may_be_packed(index) => quote!(#private::Offset::of(&(#index).copy_or_borrow())),
            _ if is_place_expression(index) => quote!(#private::Offset::of(&#index)),
            (_, Expr::Cast(cast)) if matches!(*cast.ty, syn::Type::Path(_)) => {
                quote!(#private::Offset::of(&(#index)))
            }
            _ => quote!(#private::Offset::Unknown),
        }
    }

    /// `list`, `&list` and `list.iter()` are harmless sources, if the list is a standard one.
    fn visit_source(&mut self, source: &mut Expr) {
        match source {
            Expr::MethodCall(call) if call.method == "iter" && is_place(&call.receiver) => {
                self.visit_borrowed(&mut call.receiver);
                self.check_list(&call.receiver);
            }
            _ => {
                self.visit_expr_mut(source);
                self.check_list(if let Expr::Reference(borrow) = source {
                    &borrow.expr
                } else {
                    source
                });
            }
        }
    }

    fn visit_method_call(&mut self, call: &mut ExprMethodCall) {
        let receiver = self.original(&call.receiver);
        // Only the compiler knows whether a method writes, so a variable that may change is watched.
        let is_mutable = self.is_mutable(receiver);
        self.watches_next_variable = is_mutable && self.usage == Usage::Read && is_place(receiver);
        self.only_reads &= !is_mutable || is_place(receiver);
        if is_mutable && self.is_in_struct(receiver) {
            self.watches_next_variable &= call.method != "len";
            self.only_reads &= self.usage == Usage::Read || call.method == "len";
        }
        self.visit_borrowed(&mut call.receiver);
        if call.method == "len" && call.args.is_empty() {
            return self.check_list(&call.receiver);
        }
        self.is_harmless = false;
        call.args.iter_mut().for_each(|argument| self.visit_argument(argument));
    }

    fn visit_in(&mut self, context: Context, expr: &mut Expr) {
        let outer = self.context;
        self.is_harmless = false;
        if context > outer {
            self.context = context;
        }
        visit_mut::visit_expr_mut(self, expr);
        self.context = outer;
    }
}

impl VisitMut for Extraction<'_, '_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let cell = &self.translator.names.cell;
        if let Some(input) = self.list_item(expr) {
            *expr = dereferenced(&input, expr);
            return;
        }
        if let Some(input) = self.running_number(expr, false) {
            *expr = parse_quote!(#input);
            return;
        }
        let is_changing = |local: &Local| local.is_mutable && matches!(local.role, Role::Struct(_));
        let is_part = !std::ptr::eq(without_parentheses(self.original(expr)), self.root);
        if is_part && self.field_value(expr, is_changing).is_some() {
            return;
        }
        // A power of a constant is checked before it is traced, which a larger fragment would skip.
        let original = self.original(expr);
        if as_power(original).is_some_and(|[base, _]| self.translator.may_be_constant(base)) {
            self.only_reads &=
                std::ptr::eq(original, self.root) || !self.translator.mentions_locals(original);
        }
        match expr {
            Expr::Path(_) => self.visit_variable(expr, false),
            Expr::MethodCall(call) => match self.list_method(call, original) {
                Some(replacement) => *expr = replacement,
                None => self.visit_method_call(call),
            },
            Expr::Call(call) => {
                self.only_reads &= !self.is_mutable(&call.func);
                self.is_harmless &= name_of(&call.func).is_some_and(|name| name == "Some");
                self.visit_expr_mut(&mut call.func);
                call.args.iter_mut().for_each(|argument| self.visit_argument(argument));
            }
            Expr::Reference(borrow) => {
                self.only_reads &= borrow.mutability.is_none();
                self.visit_borrowed(&mut borrow.expr);
            }
            Expr::Field(_) => self.visit_field(expr),
            Expr::Index(element) => {
                self.visit_base(&mut element.expr);
                let length = self.length_of(&element.expr);
                let index = self.visit_index(&mut element.index);
                self.is_harmless &= is_place_expression(&element.expr);
                self.statements.index_checks.extend(quote!(#cell.check_index(#length, #index)?;));
            }
            Expr::Try(tried) if self.context != Context::InClosure => {
                self.only_reads &= self.usage != Usage::Source;
                self.visit_expr_mut(&mut tried.expr);
                let operand = without_parentheses(&tried.expr);
                *expr = parse_quote!(#cell.try_value(#operand)?);
            }
            Expr::Try(_) | Expr::Return(_) if self.context == Context::InClosure => {
                visit_mut::visit_expr_mut(self, expr);
            }
            Expr::Closure(_) => self.visit_in(Context::InClosure, expr),
            Expr::Binary(binary) if is_compound_assignment(&binary.op) => self.only_reads = false,
            Expr::Binary(binary) if matches!(binary.op, BinOp::And(_) | BinOp::Or(_)) => {
                self.visit_in(Context::Conditional, expr);
            }
            Expr::If(_) | Expr::Match(_) | Expr::Block(_) => {
                let outer = std::mem::replace(&mut self.is_in_branch, true);
                self.visit_in(Context::Conditional, expr);
                self.is_in_branch = outer;
            }
            // It can name no variable.
            Expr::Const(_) => {}
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => {
                self.visit_base(&mut unary.expr);
            }
            Expr::Binary(_) | Expr::Unary(_) => self.visit_in(Context::Straight, expr),
            Expr::Repeat(array) => self.visit_expr_mut(&mut array.expr),
            Expr::Array(_) | Expr::Struct(_) | Expr::Tuple(_) | Expr::Range(_) => {
                visit_mut::visit_expr_mut(self, expr);
            }
            // A `let` is no expression of its own, and only a branch around it may be copied.
            Expr::Let(_) if self.is_in_branch => visit_mut::visit_expr_mut(self, expr),
            Expr::Cast(_) | Expr::Group(_) | Expr::Lit(_) | Expr::Paren(_) => {
                visit_mut::visit_expr_mut(self, expr);
            }
            Expr::Macro(call) if joins_iterators(&call.mac) && self.has_no_inputs(&call.mac) => {
                self.is_harmless = false;
            }
            Expr::Macro(call)
                if call.mac.path.segments.last().is_some_and(|it| it.ident == "cfg") => {}
            // These write, jump, or may do anything.
            Expr::Assign(_)
            | Expr::Infer(_)
            | Expr::Let(_)
            | Expr::Macro(_)
            | Expr::RawAddr(_)
            | Expr::Break(_)
            | Expr::Continue(_)
            | Expr::Return(_)
            | Expr::Try(_)
            | Expr::Yield(_)
            | Expr::ForLoop(_)
            | Expr::Loop(_)
            | Expr::While(_)
            | Expr::Async(_)
            | Expr::Await(_)
            | Expr::TryBlock(_)
            | Expr::Unsafe(_)
            | Expr::Verbatim(_) => {
                self.only_reads = false;
            }
            // So may any syntax that Rust gains.
            _ => self.only_reads = false,
        }
    }

    fn visit_pat_mut(&mut self, pattern: &mut syn::Pat) {
        self.only_reads &= !matches!(pattern, syn::Pat::Verbatim(_));
        visit_mut::visit_pat_mut(self, pattern);
    }

    fn visit_pat_ident_mut(&mut self, binding: &mut syn::PatIdent) {
        self.only_reads &= binding.by_ref.is_none();
        visit_mut::visit_pat_ident_mut(self, binding);
    }

    // The expressions in a type are constants, which can name no input.
    fn visit_type_mut(&mut self, _: &mut syn::Type) {}

    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}

    fn visit_macro_mut(&mut self, _: &mut syn::Macro) {
        self.only_reads = false;
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {
        self.only_reads = false;
    }
}
