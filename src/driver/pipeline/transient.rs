//! A query's result that can be dropped while salsa keeps track of what it depends on.
//!
//! Syntax trees, programs and analyses are many times the size of their source, and are needed
//! only while their module is compiled. Salsa's own eviction would stop all threads to free them.

use std::sync::{Arc, Mutex};

pub struct Transient<T>(Mutex<Option<Arc<T>>>);

impl<T> Transient<T> {
    pub fn new(value: Option<Arc<T>>) -> Transient<T> {
        Transient(Mutex::new(value))
    }

    /// Gives the value, and computes it again if it was released. `compute` must give the same
    /// value as the query did.
    pub fn load(&self, compute: impl FnOnce() -> Arc<T>) -> Arc<T> {
        if let Some(value) = &*self.0.lock().unwrap() {
            return value.clone();
        }
        // Not under the lock: it may wait for another thread's query, which may need this value.
        let value = compute();
        self.0.lock().unwrap().get_or_insert(value).clone()
    }

    pub fn release(&self) {
        let value = self.0.lock().unwrap().take();
        drop(value);
    }
}

/// Declares a salsa query on one module whose result is [`Transient`], as a Rust module with
/// `get(db, module)` and `release(db, module)`.
macro_rules! stage {
    ($(#[$doc:meta])* pub fn $name:ident($db:ident, $module:ident) -> $value:ty $body:block) => {
        $(#[$doc])*
        pub mod $name {
            use super::*;
            use crate::driver::pipeline::transient::Transient;

            fn compute($db: &dyn Db, $module: File) -> $value {
                $db.shared().enter_stage(stringify!($name), $module.path($db));
                $body
            }

            #[salsa::tracked(no_eq)]
            fn $name(db: &dyn Db, module: File) -> Transient<$value> {
                Transient::new(Some(compute(db, module).into()))
            }

            pub fn get(db: &dyn Db, module: File) -> std::sync::Arc<$value> {
                $name(db, module).load(|| compute(db, module).into())
            }

            /// Drops the stage's result. If that is out of date, it is first computed for nothing.
            pub fn release(db: &dyn Db, module: File) {
                $name(db, module).release();
            }
        }
    };
}

pub(super) use stage;
