//! Checking and running take work in proportion to the size of a predicate, whatever its shape.
//!
//! The work is counted as the bytes that are allocated, which covers every stage from the reader to
//! the engine's compiler. The count is the whole process's, so this binary has a single test.

#[path = "../xtask/src/bench_growth/shapes.rs"]
mod shapes;

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering};

use ciaobuild::{ConditionKind, Options, Outcome, Project, Status};
use shapes::{SHAPES, Shape};

const SIZE: usize = 600;
const FACTOR: usize = 3;

static ALLOCATED: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every request is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.fetch_add(layout.size(), Ordering::Relaxed);
        // SAFETY: the caller meets the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the pointer came from `System.alloc` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Checks and runs a program, and returns the bytes that this allocated.
fn allocated(shape: &Shape, size: usize) -> usize {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("shape.pl"), shape.module(size)).unwrap();
    let mut options = Options::default();
    options.no_cache = true;
    let before = ALLOCATED.load(Ordering::Relaxed);
    let mut project = Project::open(folder.path(), &options).unwrap();
    let report = project.check().unwrap();
    let run = project.run("shape.pl", "main").unwrap();
    assert_eq!((run.outcome, &*run.output), (Outcome::Success, "3\n"), "{}", shape.name);
    let success = report.conditions.iter().find(|it| it.kind == ConditionKind::Success);
    assert_eq!(success.map(|it| it.status), Some(Status::Checked), "{}", shape.name);
    ALLOCATED.load(Ordering::Relaxed) - before
}

#[test]
fn work_grows_linearly_with_every_shape() {
    let steep = SHAPES.iter().filter_map(|shape| {
        let [least, small, large] = [4, SIZE, FACTOR * SIZE].map(|size| allocated(shape, size));
        let ratio = (large - least) as f64 / (small - least) as f64;
        println!("{}: {least}, {small} and {large} bytes, ×{ratio:.1}", shape.name);
        (ratio > 1.5 * FACTOR as f64).then_some(shape.name)
    });
    assert_eq!(Vec::from_iter(steep), [""; 0]);
}
