//! Prints a plan as code. Every path starts at the runtime's hidden module.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Expr, Result};

use crate::closure::{callee, visitor, work_of};
use crate::inspect::{Code, links};
use crate::parse::{Call, Size, is_run_time, needs_a_constant};
use crate::plan::{
    Kernel, LONGEST_UNROLLED, MAX_KERNEL_K, depth_at_run_time, unroll_depth, weight,
};

pub fn perms(mut call: Call) -> Result<TokenStream> {
    let private = call.private();
    let first = call.first("perms!(9)")?;
    let items = call.option("items");
    let unroll = call.unroll()?;
    // A part that is written in place shows which kind of size it is for.
    let is_fixed = |part: &Expr| {
        match links(part).0 {
        Expr::Macro(_) => true,
        start => start.has(|expr| {
            matches!(expr, Expr::Path(path) if path.path.segments.iter().any(|name| name.ident == "Perms"))
        }),
    }
    };
    let closure = match call.rest() {
        [others @ .., Expr::Closure(closure)]
            if items.is_none() && !others.iter().any(is_fixed) =>
        {
            Some(closure)
        }
        _ => None,
    };
    if is_run_time(&first, closure) {
        if call.rest().is_empty() || items.is_some() {
            return Err(needs_a_constant(&first, "perms!(9)"));
        }
        return perms_at_run_time(call, &first, unroll);
    }
    let size = Size::parse(first, "perms!(9)")?;
    if call.rest().is_empty() && items.is_none() && unroll.is_none() {
        return Ok(match size {
            Size::Literal(k @ ..=MAX_KERNEL_K) => kernel(&private, &Kernel::new(k)),
            size => quote!(#private::Perms::<#size>::new()),
        });
    }
    let (part, [visit]) =
        call.finish("perms!(k, [part,] [items = array,] [unroll = depth,] |p| ...)")?;
    let depth = size.clamp(unroll.unwrap_or(unroll_depth(0, weight(visit.to_token_stream()))));
    let part = part_or_whole(&private, &size, part);
    let visit =
        visitor(&private, visit, if let Size::Literal(k) = size { k } else { LONGEST_UNROLLED });
    Ok(match items {
        Some(items) => {
            quote!(#private::each_arrangement::<#size, #depth, _, _, _, _>(#part, #items, #visit))
        }
        None => quote!(#private::each_perm::<#size, #depth, _, _>(#part, #visit)),
    })
}

fn perms_at_run_time(call: Call, items: &Expr, unroll: Option<usize>) -> Result<TokenStream> {
    let private = call.private();
    let (part, [visit]) = call.finish("perms!(n or &items, [part,] [unroll = depth,] |p| ...)")?;
    let depth =
        unroll.unwrap_or(depth_at_run_time(weight(visit.to_token_stream()), work_of(&visit)));
    let orders = part.map_or(quote!(#items), |part| quote!(#private::part_of(#items, #part)));
    let visit = visitor(&private, visit, LONGEST_UNROLLED);
    Ok(quote!(#private::each_of::<#depth, _, _, _>(#orders, #visit)))
}

pub fn search(mut call: Call) -> Result<TokenStream> {
    let private = call.private();
    let size = call.size("search!(9, start, step, visit)")?;
    let unroll = call.unroll()?;
    let (part, [start, step, visit]) = call.finish(
        "search!(k, [part,] [unroll = depth,] start, |state, depth, item| ..., |state, p| ...)",
    )?;
    let by_weight = unroll_depth(weight(step.to_token_stream()), weight(visit.to_token_stream()));
    let depth = size.clamp(unroll.unwrap_or(by_weight));
    let part = part_or_whole(&private, &size, part);
    let step = callee(&private, step, 3);
    let visit = callee(&private, visit, 2);
    Ok(quote!(#private::search_perms::<#size, #depth, _, _, _, _>(#part, #start, #step, #visit)))
}

/// The loop over a family that is plain nested loops. `row` is what one of its rows is called.
pub fn nested(mut call: Call, row: &str) -> Result<TokenStream> {
    let private = call.private();
    let size = call.size(&format!("{row}s!(3, n, |row| ...)"))?;
    let [pool, visit] = call.finish_exactly(&format!("{row}s!(k, pool, |row| ...)"))?;
    let each = format_ident!("each_{row}");
    let visit = callee(&private, visit, 1);
    Ok(quote!(#private::#each::<#size, _, _, _>(#pool, #visit)))
}

fn part_or_whole(private: &TokenStream, size: &Size, part: Option<Expr>) -> TokenStream {
    part.map_or_else(|| quote!(#private::Perms::<#size>::new()), Expr::into_token_stream)
}

/// Prints a const generic argument.
impl ToTokens for Size {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Self::Literal(k) => Literal::usize_unsuffixed(*k).to_tokens(tokens),
            Self::Constant(block) if matches!(**block, Expr::Block(_)) => block.to_tokens(tokens),
            Self::Constant(expr) => tokens.extend(quote!({ #expr })),
        }
    }
}

fn kernel(private: &TokenStream, plan: &Kernel) -> TokenStream {
    let Kernel { k, radices, .. } = plan;
    let moves = Literal::byte_string(&plan.moves);
    let base = Literal::byte_string(&plan.base);
    let depths = plan.splits.iter().map(|split| split.depth);
    let unrolled = plan.splits.iter().filter(|split| split.vectors > 0).map(|split| {
        let width = split.width;
        let shuffles = (0..split.vectors).map(|_| quote!(R::shuffle(_run);));
        quote!(if const { R::WIDTH == #width } { #(#shuffles)* })
    });
    quote!({
        struct Emitted;
        impl #private::KernelPlan for Emitted {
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
