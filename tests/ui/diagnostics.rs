//! Each mistake in a macro call gets one error, on the token at fault.

#[test]
fn mistakes_are_reported_once() {
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}
