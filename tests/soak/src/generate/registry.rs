//! Assertions that read the database, on calls between which the database changes.

use super::Generator;
use crate::program::Clause;

/// Properties of `X` that read the dynamic predicate `$N/1`, each with the form that `X` has for the
/// key `$K`.
const READINGS: [(&str, &str); 9] = [
    ("$N(X)", "$K"),
    ("current_fact($N(X))", "$K"),
    ("clause($N(X), true)", "$K"),
    ("findall(Y, $N(Y), [X|_])", "$K"),
    ("current_fact(X)", "$N($K)"),
    ("current_fact_nb(X)", "$N($K)"),
    ("clause(X, true)", "$N($K)"),
    ("call(X)", "$N($K)"),
    ("retract_fact(X)", "$N($K)"),
];

const CHANGES: [&str; 5] = [
    "assertz($N($K))",
    "asserta_fact($N($K))",
    "retractall($N(_))",
    "retractall_fact($N($K))",
    "set_fact($N($K))",
];

impl Generator {
    /// A dynamic predicate, an export whose assertion reads it, and calls to that export.
    pub(super) fn define_registry(&mut self) {
        let [table, guarded, changer, user] =
            ["table", "guarded", "change", "use"].map(|stem| self.new_name(stem));
        let fact = Clause::new(format!("{table}(one)"), []);
        let mut directives = vec![format!("{}({table}/1)", self.random.pick(&["data", "dynamic"]))];
        directives.extend(self.random.chance(40).then(|| format!("export({table}/1)")));
        if self.module.layout.is_plain && self.random.chance(50) {
            let installer = self.define_installer(&fact);
            self.define(vec![format!("export({installer}/0)")], Vec::new());
            self.follow_ups.push(installer);
        } else {
            self.define(directives, vec![fact]);
        }

        let (reading, argument) = self.random.pick(&READINGS);
        let mut property = reading.replace("$N", &table);
        if reading.contains('Y') || self.random.chance(30) {
            let name = self.new_name("listed");
            let clause = Clause::new(format!("{name}(X)"), [property]);
            self.define(vec![format!("prop {name}/1")], vec![clause]);
            property = format!("{name}(X)");
        }
        let fields = self.random.pick(&[": $P", ": $P", ": $P => $P", "=> $P", ": (int(X) ; $P)"]);
        let assertion = format!("pred {guarded}(X) {}", fields.replace("$P", &property));
        let with_key = |this: &mut Self, template: &str| {
            template.replace("$N", &table).replace("$K", this.random.pick(&["one", "one", "two"]))
        };
        let change = |this: &mut Self| {
            let template = this.random.pick(&CHANGES);
            with_key(this, template)
        };
        let body = self.random.chance(30).then(|| change(self));
        let clause = Clause::new(format!("{guarded}(_)"), body);
        self.define(vec![format!("export({guarded}/1)"), assertion], vec![clause]);
        let clause = Clause::new(&changer, [change(self)]);
        self.define(vec![format!("export({changer}/0)")], vec![clause]);

        let call = format!("{guarded}({})", with_key(self, argument));
        let goals = [call.clone(), "write(+)".to_owned(), changer, call];
        if self.random.chance(50) {
            self.follow_ups.push(goals.join(", "));
        } else {
            self.define(vec![format!("export({user}/0)")], vec![Clause::new(&user, goals)]);
            self.follow_ups.push(user);
        }
    }
}
