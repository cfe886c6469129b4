//! The functions of floats that lanes call one by one, such as `exp`.

macro_rules! functions {
    ($($variant:ident: |$a:ident, $b:pat_param| $value:expr;)*) => {
        /// Each variant is the standard method of that name.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[allow(missing_docs, reason = "only the macro names these")]
        pub enum FloatFunction {
            $($variant,)*
        }

        impl FloatFunction {
            /// A function's number is its place in this list.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Calls the platform's own routine for an `f32` or an `f64`, as the user's closure does.
            #[cfg(feature = "std")]
            pub fn evaluate(self, is_single: bool, a: f64, b: f64) -> f64 {
                match self {
                    $(Self::$variant if is_single => {
                        let ($a, $b) = (a as f32, b as f32);
                        $value.into()
                    }
                    Self::$variant => {
                        let ($a, $b) = (a, b);
                        $value
                    })*
                }
            }

            /// Without `std` the tracer refuses these functions.
            #[cfg(not(feature = "std"))]
            pub fn evaluate(self, _: bool, _: f64, _: f64) -> f64 {
                f64::NAN
            }
        }
    };
}

functions! {
    Atan: |a, _| a.atan();
    Atan2: |a, b| a.atan2(b);
    Cbrt: |a, _| a.cbrt();
    Cos: |a, _| a.cos();
    Exp: |a, _| a.exp();
    Exp2: |a, _| a.exp2();
    Hypot: |a, b| a.hypot(b);
    Ln: |a, _| a.ln();
    Log10: |a, _| a.log10();
    Log2: |a, _| a.log2();
    Powf: |a, b| a.powf(b);
    Sin: |a, _| a.sin();
    Tan: |a, _| a.tan();
    Tanh: |a, _| a.tanh();
}
