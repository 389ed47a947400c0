//! A piece of stack on the heap.

pub(super) use platform::Segment;

/// A segment is memory of its own, so it can be refused, and entered again at no cost.
#[cfg(all(unix, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod platform {
    use corosensei::stack::DefaultStack;

    pub struct Segment(DefaultStack);

    impl Segment {
        /// `None` if the system has no memory for it.
        pub fn new(bytes: usize) -> Option<Self> {
            DefaultStack::new(bytes).ok().map(Self)
        }

        pub fn run(&mut self, work: &mut dyn FnMut()) {
            corosensei::on_stack(&mut self.0, work);
        }
    }
}

/// stacker serves more platforms, but allocates at each entry and panics if it cannot.
#[cfg(not(all(unix, any(target_arch = "x86_64", target_arch = "aarch64"))))]
mod platform {
    pub struct Segment(usize);

    impl Segment {
        /// `None` if the system has no memory for it just now.
        pub fn new(bytes: usize) -> Option<Self> {
            let mut trial = Vec::<u8>::new();
            trial.try_reserve_exact(bytes).ok()?;
            std::hint::black_box(trial);
            Some(Self(bytes))
        }

        pub fn run(&mut self, work: &mut dyn FnMut()) {
            stacker::grow(self.0, work);
        }
    }
}
