//! How the body of a stored clause is run.

use smallvec::SmallVec;

use super::TableId;
use super::index::ClauseId;
use crate::runtime::engine::code::Link;
use crate::runtime::engine::control::shapes::{BodyCode, CompileWhen};
use crate::runtime::engine::{Atom, Cell, Machine, Result, Stored};

pub enum Rule {
    /// A rule from a module's text. Its code takes the arguments of the call and the level for its
    /// cuts, and matches the head itself.
    Written(Link),
    Asserted(AssertedRule),
}

pub struct AssertedRule {
    pub code: BodyCode,
    /// The arguments of the head, followed by the parameters of the code.
    pub terms: Stored,
    pub parameter_count: usize,
    /// The seal of the module in which the body's names are looked up.
    seal: Atom,
    /// How often the rule was interpreted, up to 255.
    interpreted_calls: u8,
}

impl Machine {
    pub(super) fn asserted_rule(
        &mut self,
        head: &[Cell],
        (seal, body): (Atom, Cell),
        when: CompileWhen,
    ) -> Result<Box<Rule>> {
        let (code, parameters) = self.body_code(seal, body, when)?;
        let terms: SmallVec<[Cell; 16]> = head.iter().chain(&parameters).copied().collect();
        let (terms, parameter_count) = (self.store_all(&terms), parameters.len());
        let rule = AssertedRule { code, terms, parameter_count, seal, interpreted_calls: 0 };
        Ok(Box::new(Rule::Asserted(rule)))
    }

    /// Counts a call of a rule that is interpreted, and compiles the rule once it is hot.
    #[inline(never)]
    pub(super) fn count_interpreted_call(&mut self, table: TableId, id: ClauseId) {
        let arity = self.database[table].key.arity as usize;
        let clause = &mut self.database[table][id];
        let Some(Rule::Asserted(rule)) = clause.rule.as_deref_mut() else { return };
        rule.interpreted_calls = rule.interpreted_calls.saturating_add(1);
        if rule.interpreted_calls != self.bodies.hot_uses() {
            return;
        }
        let (seal, stored, top) = (rule.seal, clause.terms.clone(), self.memory.top);
        let loaded = self.load_all(&stored);
        let head: Vec<Cell> = (0..arity).map(|index| loaded.word(index)).collect();
        if let Ok(rule) = self.asserted_rule(&head, (seal, loaded.word(arity)), CompileWhen::Now) {
            let is_compiled =
                matches!(*rule, Rule::Asserted(AssertedRule { code: BodyCode::Compiled(_), .. }));
            // A body that is too large for a shape keeps its count, and so is not tried again.
            if is_compiled {
                self.database[table][id].rule = Some(rule);
            }
        }
        self.memory.top = top;
    }
}
