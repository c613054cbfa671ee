//! Cuts a faulty program down to the parts that its fault needs.

use anyhow::Result;

use crate::program::Program;

/// Removes one part after another while `is_faulty` holds, until none can go.
pub fn shrink(
    mut program: Program,
    mut is_faulty: impl FnMut(&Program) -> Result<bool>,
) -> Result<Program> {
    loop {
        let before = parts(&program).len();
        // From the back, so that a removal leaves the places of the remaining parts as they were.
        for part in parts(&program).into_iter().rev() {
            let smaller = without(&program, part);
            if is_faulty(&smaller)? {
                program = smaller;
            }
        }
        if parts(&program).len() == before {
            return Ok(program);
        }
    }
}

#[derive(Clone, Copy)]
struct Part {
    module: usize,
    definition: usize,
    piece: Piece,
}

#[derive(Clone, Copy)]
enum Piece {
    Whole,
    Directive(usize),
    Clause(usize),
    Goal(usize, usize),
}

fn parts(program: &Program) -> Vec<Part> {
    let mut parts = Vec::new();
    for (module, text) in program.modules.iter().enumerate() {
        for (definition, text) in text.definitions.iter().enumerate() {
            let mut add = |piece| parts.push(Part { module, definition, piece });
            add(Piece::Whole);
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
        Piece::Whole => drop(definitions.remove(definition)),
        Piece::Directive(index) => drop(definitions[definition].directives.remove(index)),
        Piece::Clause(index) => drop(definitions[definition].clauses.remove(index)),
        Piece::Goal(index, goal) => drop(definitions[definition].clauses[index].goals.remove(goal)),
    }
    program
}
