//! Prints a plan as code. Every path starts at the runtime's hidden module.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use syn::{Error, Result};

use crate::parse::{Call, Size};
use crate::plan::{Kernel, MAX_KERNEL_K};

pub fn perms(call: Call) -> Result<TokenStream> {
    let runtime = call.runtime;
    let private = quote!(#runtime::__private);
    let mut arguments = call.arguments.into_iter();
    let size = Size::parse(arguments.next(), "perms")?;
    if let Some(extra) = arguments.next() {
        return Err(Error::new_spanned(extra, "unexpected argument"));
    }
    Ok(match size {
        Size::Literal(k @ ..=MAX_KERNEL_K) => kernel(&private, &Kernel::new(k)),
        size => quote!(#private::Perms::<#size>::new()),
    })
}

/// Prints a const generic argument.
impl ToTokens for Size {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Self::Literal(k) => Literal::usize_unsuffixed(*k).to_tokens(tokens),
            Self::Constant(expr) => match &**expr {
                syn::Expr::Block(block) => block.to_tokens(tokens),
                expr => tokens.extend(quote!({ #expr })),
            },
        }
    }
}

fn kernel(private: &TokenStream, plan: &Kernel) -> TokenStream {
    let Kernel { k, radices, .. } = plan;
    let (moves, base) = (Literal::byte_string(&plan.moves), Literal::byte_string(&plan.base));
    let depths = plan.splits.iter().map(|split| split.depth);
    let unrolled = plan.splits.iter().filter(|split| split.vectors > 0).map(|split| {
        let width = split.width;
        let shuffles = (0..split.vectors).map(|_| quote!(R::shuffle(_run);));
        quote!(if const { R::WIDTH == #width } { #(#shuffles)* })
    });
    quote!({
        struct Emitted;
        impl #private::Plan for Emitted {
            const K: #private::usize = #k;
            const RADICES: &'static [#private::u64] = &[#(#radices),*];
            const MOVES: &'static [#private::u8] = &#private::Aligned(*#moves).0;
            const BASE: &'static [#private::u8] = &#private::Aligned(*#base).0;
            const DEPTHS: [#private::usize; 3] = [#(#depths),*];

            #[inline(always)]
            fn unrolled<R: #private::Run>(_run: &mut R) {
                #(#unrolled)*
            }
        }
        #private::with_kernel::<#k, Emitted>()
    })
}
