//! Threads that work on one step of a search together.

use alloc::vec::Vec;

/// Some work that any thread can do.
pub trait Chore: Send {
    fn run(&mut self);
}

#[derive(Clone, Copy)]
pub struct Crew {
    /// So many chores keep all its threads busy.
    pub size: usize,
    /// Does some chores, in any order.
    pub run: fn(&mut [&mut dyn Chore]),
}

impl Crew {
    /// The calling thread.
    pub const ALONE: Self =
        Self { size: 1, run: |chores| chores.iter_mut().for_each(|chore| chore.run()) };

    /// How many chores to deal the blocks of a layer out to, in turn. With an odd number, each gets
    /// blocks of all sizes.
    pub fn workers(self) -> usize {
        self.size | 1
    }

    pub fn run_all(self, chores: &mut [impl Chore]) {
        (self.run)(&mut chores.iter_mut().map(|it| it as &mut dyn Chore).collect::<Vec<_>>());
    }
}
