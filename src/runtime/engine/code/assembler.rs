//! Lays out one block of instructions.

use std::any::TypeId;
use std::mem::MaybeUninit;

use super::control::Backtrack;
use super::{Arena, ArenaRef, Encoded, Handler, Instruction, Link, Pc, Then, fusion, handler};
use crate::runtime::engine::stack::Resumption;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(usize);

impl Label {
    /// The label of code that resumes the newest choice point.
    pub const BACKTRACK: Label = Label(0);
}

/// Where an instruction of type `I` lies in its block, in words.
pub struct Position<I>(usize, std::marker::PhantomData<I>);

pub struct Assembler {
    words: Vec<MaybeUninit<u64>>,
    /// The position and type of each instruction.
    instructions: Vec<(usize, TypeId)>,
    labels: Vec<Option<usize>>,
    branches: Vec<(usize, Label)>,
    is_used: Vec<bool>,
}

impl Assembler {
    pub fn new() -> Assembler {
        Assembler {
            words: Vec::new(),
            instructions: Vec::new(),
            labels: vec![None],
            branches: Vec::new(),
            is_used: vec![false],
        }
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(None);
        self.is_used.push(false);
        Label(self.labels.len() - 1)
    }

    /// The size of the block so far.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    pub fn is_used(&self, label: Label) -> bool {
        self.is_used[label.0]
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label.0] = Some(self.words.len());
    }

    /// Places a label that a choice point resumes. Control must not fall into it.
    pub fn place_resumption(&mut self, label: Label, resumption: ArenaRef<Resumption>) {
        self.words.push(MaybeUninit::new(std::ptr::from_ref(&*resumption) as u64));
        self.place(label);
    }

    /// Adds an instruction that cannot fail.
    pub fn emit<I: Instruction>(&mut self, operands: I) -> Position<I> {
        let position = self.words.len();
        self.words.resize(position + size_of::<Encoded<I>>() / 8, MaybeUninit::uninit());
        let encoded = Encoded { handler: handler::<Then<I>>, otherwise: 0, operands };
        // SAFETY: room for it was just made, and it needs no more than a word's alignment.
        unsafe { self.words.as_mut_ptr().add(position).cast::<Encoded<I>>().write(encoded) };
        self.instructions.push((position, TypeId::of::<I>()));
        Position(position, std::marker::PhantomData)
    }

    /// Adds an instruction that goes to `otherwise` if it fails.
    pub fn branch<I: Instruction>(&mut self, operands: I, otherwise: Label) {
        let position = self.emit(operands);
        self.branches.push((position.0, otherwise));
        self.is_used[otherwise.0] = true;
    }

    /// The operands of an instruction that was emitted earlier, to change.
    pub fn amend<I: Instruction>(&mut self, position: &Position<I>) -> &mut I {
        let found = self.instructions.binary_search_by_key(&position.0, |&(at, _)| at);
        assert!(found.is_ok_and(|index| self.instructions[index].1 == TypeId::of::<I>()));
        // SAFETY: `emit` wrote such an instruction here.
        unsafe { &mut (*self.words.as_mut_ptr().add(position.0).cast::<Encoded<I>>()).operands }
    }

    /// Resolves labels, fuses instructions and copies the block into the arena.
    pub fn finish(mut self, arena: &mut Arena) -> Pc {
        if self.is_used(Label::BACKTRACK) {
            self.place(Label::BACKTRACK);
            self.emit(Backtrack);
        }
        let start = self.words.as_mut_ptr();
        for &(position, label) in &self.branches {
            let target = self.labels[label.0].expect("every label that is used is placed");
            let distance = (target as isize - position as isize) * 8;
            // SAFETY: every instruction starts with these two fields.
            unsafe { (*start.add(position).cast::<Encoded<()>>()).otherwise = distance as i32 };
        }
        // Each instruction keeps its operands, so a jump into a fused run still works.
        for (index, &(position, _)) in self.instructions.iter().enumerate() {
            let types = self.instructions[index..].iter().map(|&(_, id)| id);
            if let Some(fused) = fusion::longest(types) {
                // SAFETY: every instruction starts with its handler.
                unsafe { start.add(position).cast::<Handler>().write(fused) };
            }
        }
        Pc(arena.allocate(&self.words).as_ptr().cast())
    }

    /// Ends the block with a switch. Returns the block, and a link for each field of the switch
    /// that `targets` picks.
    pub fn finish_with_switch<I: Instruction>(
        mut self,
        arena: &mut Arena,
        switch: I,
        targets: impl FnOnce(&mut I) -> Vec<&mut Pc>,
    ) -> (Pc, Vec<Link>) {
        let position = self.emit(switch);
        let code = self.finish(arena);
        let encoded = code.0.cast_mut().wrapping_add(position.0 * 8).cast::<Encoded<I>>();
        // SAFETY: the switch was just copied there, and nothing else refers to it yet.
        let targets = targets(unsafe { &mut (*encoded).operands });
        // A link outlives the borrow, so its pointer is derived from the block's.
        let link =
            |target: &mut Pc| Link(encoded.with_addr(std::ptr::from_mut(target).addr()).cast());
        (code, targets.into_iter().map(link).collect())
    }

    /// A block of one instruction.
    pub fn single(arena: &mut Arena, operands: impl Instruction) -> Pc {
        let mut assembler = Assembler::new();
        assembler.branch(operands, Label::BACKTRACK);
        assembler.finish(arena)
    }

    /// A block of one instruction, for a choice point or a continuation to name.
    pub fn resumable(arena: &mut Arena, resumption: Resumption, operands: impl Instruction) -> Pc {
        let mut assembler = Assembler::new();
        let start = assembler.label();
        assembler.place_resumption(start, arena.one(resumption));
        assembler.branch(operands, Label::BACKTRACK);
        // SAFETY: the instruction follows the one word of the description's address.
        unsafe { assembler.finish(arena).offset(8) }
    }
}
