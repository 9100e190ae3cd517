//! Work on several threads, or on one without the feature `threads`. The results are the same.

use std::sync::{Mutex, PoisonError};

/// Not generic, so that rayon is compiled once and not for each caller.
fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    #[cfg(feature = "threads")]
    if count > 1 && rayon::current_num_threads() > 1 {
        return rayon::iter::ParallelIterator::for_each(
            rayon::iter::IntoParallelIterator::into_par_iter(0..count),
            work,
        );
    }
    (0..count).for_each(work);
}

fn keep<R>(slot: &Mutex<Option<R>>, result: R) {
    *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
}

fn kept<R>(slot: Mutex<Option<R>>) -> R {
    slot.into_inner().unwrap_or_else(PoisonError::into_inner).expect("each piece of work has been done")
}

pub fn join<A: Send, B: Send>(first: impl Fn() -> A + Sync, second: impl Fn() -> B + Sync) -> (A, B) {
    let (a, b) = (Mutex::new(None), Mutex::new(None));
    for_each(2, &|which| if which == 0 { keep(&a, first()) } else { keep(&b, second()) });
    (kept(a), kept(b))
}

pub fn map<'a, T: Sync, R: Send>(items: &'a [T], work: impl Fn(&'a T) -> R + Sync) -> Vec<R> {
    let results: Vec<_> = items.iter().map(|_| Mutex::new(None)).collect();
    for_each(items.len(), &|at| keep(&results[at], work(&items[at])));
    results.into_iter().map(kept).collect()
}

/// The first error in the order of the items, whichever thread met one first.
pub fn try_map<'a, T: Sync, R: Send, E: Send>(
    items: &'a [T],
    work: impl Fn(&'a T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    map(items, work).into_iter().collect()
}
