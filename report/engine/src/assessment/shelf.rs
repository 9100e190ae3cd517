//! The samples that all checks of a process share. They only save time: no result depends on what is kept.

use std::collections::BTreeMap;
use std::mem;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use betaline_core::sampling::Shelf;
use elsa::sync::FrozenBTreeMap;

/// Each of the two generations holds this many numbers, which is 48 MB.
const GENERATION: usize = 12 << 20;

type Numbers = Arc<Vec<f32>>;

/// What has not been used for a whole generation is dropped.
#[derive(Default)]
struct Generations {
    young: BTreeMap<u128, Numbers>,
    young_len: usize,
    old: BTreeMap<u128, Numbers>,
}

fn generations() -> MutexGuard<'static, Generations> {
    static ALL: LazyLock<Mutex<Generations>> = LazyLock::new(Mutex::default);
    ALL.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Generations {
    fn get(&mut self, key: u128) -> Option<Numbers> {
        self.young
            .get(&key)
            .cloned()
            .or_else(|| self.old.remove(&key).inspect(|numbers| self.keep(key, numbers)))
    }

    fn keep(&mut self, key: u128, numbers: &Numbers) {
        if self.young_len > GENERATION {
            (self.old, self.young_len) = (mem::take(&mut self.young), 0);
        }
        self.young_len += numbers.len();
        self.young.insert(key, Arc::clone(numbers));
    }
}

/// The numbers that one piece of work has taken, which stay until it ends.
#[derive(Default)]
pub struct Loan(FrozenBTreeMap<u128, Numbers>);

impl Shelf for Loan {
    fn numbers(&self, key: u128, len: usize, fill: &mut dyn FnMut(&mut [f32])) -> &[f32] {
        self.0.get(&key).unwrap_or_else(|| {
            // No lock is held while they are worked out, so two threads may both do that.
            let kept = generations().get(key);
            let numbers = kept.unwrap_or_else(|| {
                let mut numbers = vec![0.0; len];
                fill(&mut numbers);
                let numbers = Arc::new(numbers);
                generations().keep(key, &numbers);
                numbers
            });
            self.0.insert(key, numbers)
        })
    }
}
