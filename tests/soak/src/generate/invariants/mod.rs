//! Programs that hunt remembered checks: one recursive structure of up to some hundred nodes, random
//! properties of it, and a client that checks the same nodes again and again as things change.

mod aspects;
mod client;
mod properties;
mod structure;

use super::Generator;
use crate::program::Module;
use structure::Structure;

impl Generator {
    pub(super) fn invariant_program(&mut self) -> Vec<Module> {
        self.start_module("a", &[0], &[0]);
        let structure = Structure::random(&mut self.random);
        let probes = self.define_properties(&structure);
        self.define_structure(&structure, &probes);
        let library = self.finish_module();
        vec![library, self.invariant_client(&structure, &probes)]
    }
}

/// An export that does nothing but check a structure, given a key as a further input.
struct Probe {
    name: String,
    /// The property that it checks, of the same two arguments.
    property: String,
}
