//! Cuts a faulty program down to the parts that its fault needs.

use anyhow::Result;

use crate::program::{Layout, Program};

/// Removes one part after another while `is_faulty` holds, until none can go. With
/// `keeps_definitions_whole`, a definition either goes or keeps all its directives and clauses.
pub fn shrink(
    mut program: Program,
    keeps_definitions_whole: bool,
    mut is_faulty: impl FnMut(&Program) -> Result<bool>,
) -> Result<Program> {
    // Scenarios and whole definitions go first, since that saves trying each of their pieces.
    let passes: &[bool] = if keeps_definitions_whole { &[true] } else { &[true, false] };
    for &is_coarse in passes {
        loop {
            let mut has_shrunk = false;
            // From the back, so that a removal leaves the places of the remaining parts as they were.
            for part in parts(&program, is_coarse).into_iter().rev() {
                let smaller = without(&program, part);
                if is_faulty(&smaller)? {
                    (program, has_shrunk) = (smaller, true);
                }
            }
            if !has_shrunk {
                break;
            }
        }
    }
    Ok(program)
}

#[derive(Clone, Copy)]
struct Part {
    module: usize,
    definition: usize,
    piece: Piece,
}

#[derive(Clone, Copy)]
enum Piece {
    /// Whatever makes the module other than one file with a `module` directive.
    Layout,
    Whole,
    Directive(usize),
    Clause(usize),
    Goal(usize, usize),
}

/// The parts that can be removed. The coarse ones are whole definitions and the goals of `main/0`.
fn parts(program: &Program, is_coarse: bool) -> Vec<Part> {
    let mut parts = Vec::new();
    for (module, text) in program.modules.iter().enumerate() {
        if !is_coarse && text.layout != Layout::default() {
            parts.push(Part { module, definition: 0, piece: Piece::Layout });
        }
        for (definition, text) in text.definitions.iter().enumerate() {
            let mut add = |piece| parts.push(Part { module, definition, piece });
            add(Piece::Whole);
            if is_coarse && text.clauses.iter().all(|clause| clause.head != "main") {
                continue;
            }
            (0..text.directives.len()).for_each(|index| add(Piece::Directive(index)));
            for (index, clause) in text.clauses.iter().enumerate() {
                add(Piece::Clause(index));
                (0..clause.goals.len()).for_each(|goal| add(Piece::Goal(index, goal)));
            }
        }
    }
    parts
}

fn without(program: &Program, Part { module, definition, piece }: Part) -> Program {
    let mut program = program.clone();
    let definitions = &mut program.modules[module].definitions;
    match piece {
        Piece::Layout => program.modules[module].layout = Layout::default(),
        Piece::Whole => drop(definitions.remove(definition)),
        Piece::Directive(index) => drop(definitions[definition].directives.remove(index)),
        Piece::Clause(index) => drop(definitions[definition].clauses.remove(index)),
        Piece::Goal(index, goal) => drop(definitions[definition].clauses[index].goals.remove(goal)),
    }
    program
}
