//! Puts the pieces of many threads in the order of the input.
//!
//! Whichever thread completes a run of pieces writes it. A thread just for writing would have to
//! win a core from the workers for every chunk.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, PoisonError};

use crate::output::{OrderedOutput, Piece};

/// How far the threads may get ahead of the output. These bound the memory.
const CHUNKS_AHEAD_PER_THREAD: usize = 8;
const PIECES_AHEAD: usize = 4;

/// The number of a chunk, counted from 0 over all inputs.
pub(crate) type ChunkNumber = u64;

pub(crate) struct Order {
    queue: Mutex<Queue>,
    has_moved: Condvar,
}

struct Queue {
    /// `None` once the run is over.
    output: Option<OrderedOutput>,
    /// The chunk that is being written.
    current: ChunkNumber,
    /// The pieces of that chunk and those after it.
    waiting: VecDeque<Vec<Piece>>,
    most_chunks: usize,
}

impl Order {
    pub(crate) fn new(output: OrderedOutput, threads: usize) -> Self {
        let most_chunks = CHUNKS_AHEAD_PER_THREAD * threads;
        let queue = Queue {
            output: Some(output),
            current: 0,
            waiting: VecDeque::new(),
            most_chunks,
        };
        Self {
            queue: Mutex::new(queue),
            has_moved: Condvar::new(),
        }
    }

    /// Adds the next `piece` of a chunk, waiting if that is too far ahead. Says whether to go on.
    pub(crate) fn put(&self, turn: ChunkNumber, piece: Piece) -> ControlFlow<()> {
        let has_room = |queue| {
            self.has_moved
                .wait_while(queue, |queue: &mut Queue| queue.room(turn).is_none())
                .ok()
        };
        let Some(mut queue) = self.queue.lock().ok().and_then(has_room) else {
            return ControlFlow::Break(());
        };
        queue
            .room(turn)
            .expect("it has waited for room")
            .push(piece);
        let before = queue.current;
        queue.write()?;
        if queue.current != before {
            self.has_moved.notify_all();
        }
        ControlFlow::Continue(())
    }

    pub(crate) fn has_stopped(&self) -> bool {
        self.queue.lock().is_ok_and(|queue| {
            queue
                .output
                .as_ref()
                .is_some_and(OrderedOutput::has_stopped)
        })
    }

    /// Takes the output away from the threads.
    pub(crate) fn close(&self) -> Option<OrderedOutput> {
        self.queue
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .output
            .take()
    }
}

impl Queue {
    fn room(&mut self, turn: ChunkNumber) -> Option<&mut Vec<Piece>> {
        let ahead = usize::try_from(turn - self.current)
            .ok()
            .filter(|ahead| *ahead < self.most_chunks)?;
        self.waiting
            .resize_with(self.waiting.len().max(ahead + 1), Vec::new);
        Some(&mut self.waiting[ahead]).filter(|pieces| pieces.len() < PIECES_AHEAD)
    }

    /// Writes all that no earlier piece is missing for.
    fn write(&mut self) -> ControlFlow<()> {
        let Some(output) = &mut self.output else {
            return ControlFlow::Break(());
        };
        while let Some(pieces) = self.waiting.front_mut() {
            let is_done = matches!(pieces.last(), Some(Piece::Done(..)));
            pieces.drain(..).try_for_each(|piece| output.write(piece))?;
            if !is_done {
                break;
            }
            self.waiting.pop_front();
            self.current += 1;
        }
        ControlFlow::Continue(())
    }
}
