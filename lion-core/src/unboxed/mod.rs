//! Arrays, objects and text that are plain Rust values, and not yet a [`Value`](crate::value::Value).
//!
//! They live on the stack while they are small, and may borrow from a rule's input. Builtins return
//! them, and compiled code keeps them for as long as nothing needs a `Value`. Each can be read as
//! [`Data`](crate::view::Data), and is boxed with `Value::from`.

mod buffer;
mod items;
mod map;
mod or;
mod record;
mod window;

pub use buffer::Buffer;
pub use items::Items;
pub use map::Map;
pub use or::Or;
pub use window::Window;

/// An array of two items.
pub type Pair<'a> = [crate::view::Ref<'a>; 2];

/// A part of a string, which is borrowed unless it had to be made.
pub type Substring<'a> = Or<'a, crate::value::Value>;
