//! The interpreter's shortcuts, where they read loans.

use lion_core::error::Result;
use lion_core::value::Value;
use lion_runtime::interpret::loan::{Lent, is_cheap_to_copy};
use lion_runtime::interpret::node::Node;
use lion_runtime::interpret::{Double, Frame, Peek, Shortcut, Truth, View};

/// A shortcut, and the node to run when it does not apply.
struct OrElse<S>(S, Node);

pub(crate) fn node(shortcut: Shortcut, fallback: Node) -> Node {
    match shortcut {
        Shortcut::Peek(peek) => Node::Lent(Box::new(OrElse(peek, fallback))),
        Shortcut::Double(double) => Node::LentDouble(Box::new(OrElse(double, fallback))),
        Shortcut::Truth(truth) => Node::Lent(Box::new(OrElse(truth, fallback))),
    }
}

impl Lent for OrElse<Peek> {
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        match self.0.get(View::lent(frame)) {
            Some(data) if is_cheap_to_copy(data) => Ok(data.to_value()),
            _ => frame.eval(&self.1),
        }
    }
}

impl Lent for OrElse<Double> {
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        match self.double(frame) {
            Some(double) => Ok(double.into()),
            None => frame.eval(&self.1),
        }
    }

    fn double(&self, frame: &Frame<'_>) -> Option<f64> {
        self.0.get(View::lent(frame))
    }
}

impl Lent for OrElse<Truth> {
    fn eval(&self, frame: &mut Frame<'_>) -> Result<Value> {
        match self.0.get(View::lent(frame)) {
            Some(truth) => Ok(truth.into()),
            None => frame.eval(&self.1),
        }
    }

    fn test(&self, frame: &mut Frame<'_>) -> Result<bool> {
        match self.0.get_in_line(View::lent(frame)) {
            Some(truth) => Ok(truth),
            None => Ok(frame.eval(&self.1)?.is_truthy()),
        }
    }
}
