//! The notation in which the built-ins' rows are written.

/// Declares a table. A row is the name, the arguments as `Role Requires -> Yields`, the scope, the
/// effect, the solutions and the code:
///
/// ```text
/// "atom_length"(Read Atom -> Atom, Bind Any -> Natural) Everywhere Logical AtMostOne = Once(length);
/// ```
macro_rules! builtins {
    ($visibility:vis static $table:ident; $(
        $name:literal ($($role:ident $(($($meta:tt)+))? $requires:ident -> $yields:ident),*)
        $scope:ident $effect:ident $solutions:ident = $kind:ident $(($code:expr))?;
    )*) => {
        $visibility static $table: &[$crate::runtime::engine::table::Builtin] = &[$($crate::runtime::engine::table::Builtin {
            signature: $crate::runtime::engine::table::Signature {
                name: $name,
                args: &[$($crate::runtime::engine::table::Arg {
                    requires: $crate::runtime::engine::table::Shape::$requires,
                    yields: $crate::runtime::engine::table::Shape::$yields,
                    role: $crate::runtime::engine::table::Role::$role $(($crate::base::ir::MetaArg::$($meta)+))?,
                }),*],
                scope: $crate::runtime::engine::table::BuiltinScope::$scope,
                effect: $crate::runtime::engine::table::Effect::$effect,
                solutions: $crate::runtime::engine::table::Solutions::$solutions,
            },
            code: $crate::runtime::engine::table::Implementation::$kind $(($code))?,
        }),*];
    };
}

pub(super) use builtins;
