//! The source and the manual keep to what the manual says.

mod compiler_page;
mod imports;
