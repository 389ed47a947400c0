//! `array/…` that go by a key of each item.

builtins! { keyed: }
