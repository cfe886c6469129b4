//! Prints a graph, one node to a line.
//!
//! ```text
//! v0 = table p[0]: 4 2 7 3                     ; 2..=7
//! v1 = table p[1]: 4 2 7 3                     ; 2..=7
//! v2 = Add v0, v1                              ; 4..=14
//! value v2, kept -1, bailout 0
//! ```
//!
//! These functions are `#[inline]` so that only a program that prints compiles them.

use alloc::{format, string::String, vec};
use core::fmt::{self, Write};

use super::{Bits, DONT_CARE, Definition, Graph, Kind, NodeId, Outputs, float};

/// A longer table is cut short.
const MOST_CELLS_SHOWN: usize = 8;

#[inline]
fn number(kind: Kind, value: Bits) -> String {
    match kind {
        _ if value == DONT_CARE => String::from("_"),
        Kind::Integer => format!("{value}"),
        Kind::F32 | Kind::F64 => format!("{:?}", float(value)),
    }
}

impl Graph {
    /// Prints the nodes that the outputs depend on, numbered from 0. Constants stand where they
    /// are used.
    #[inline]
    pub fn print(&self, outputs: Outputs, out: &mut dyn Write) -> fmt::Result {
        let mut names = vec![String::new(); self.len()];
        let mut lines = 0;
        for id in self.live_nodes(&outputs.roots()) {
            if let Some(value) = self.as_constant(id) {
                names[id] = number(self[id].kind, value);
                continue;
            }
            names[id] = format!("v{lines}");
            lines += 1;
            let line = format!("{} = {}", names[id], self.definition_text(id, &names)?);
            match self[id].kind {
                Kind::Integer => writeln!(out, "{line:56} ; {}", self[id].interval)?,
                kind => writeln!(out, "{line:56} ; {kind:?}")?,
            }
        }
        let [value, is_kept, bailout] = outputs.roots().map(|root| &names[root]);
        writeln!(out, "value {value}, kept {is_kept}, bailout {bailout}")
    }

    #[inline]
    fn definition_text(&self, id: NodeId, names: &[String]) -> Result<String, fmt::Error> {
        let mut text = String::new();
        match &self[id].definition {
            Definition::Table(table) => {
                text += "table";
                for position in table.axes.positions() {
                    write!(text, " p[{position}]")?;
                }
                text += ":";
                for &cell in table.cells.iter().take(MOST_CELLS_SHOWN) {
                    write!(text, " {}", number(self[id].kind, cell))?;
                }
                if table.cells.len() > MOST_CELLS_SHOWN {
                    text += " ...";
                }
            }
            Definition::Operation(operation) => {
                write!(text, "{:?}", operation.op)?;
                for (at, &operand) in operation.operands[..operation.op.arity()].iter().enumerate()
                {
                    write!(text, "{} {}", if at == 0 { "" } else { "," }, names[operand])?;
                }
            }
        }
        Ok(text)
    }
}
