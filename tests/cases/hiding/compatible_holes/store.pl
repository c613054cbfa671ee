% A check of compatibility ends, although the clauses of these types would try terms for ever.
:- module(store, [is_expr/1, are_keys/1, are_ints/1], [assertions, regtypes, fsyntax]).

:- regtype expr/1.
expr := num(~int) | add(~expr, ~expr).

:- regtype key/1.
key := none | ~atm.

:- pred is_expr(E) :: expr(E).
is_expr(_).

:- pred are_keys(Keys) :: list(key, Keys).
are_keys(_).

:- pred are_ints(Ints) :: list(int, Ints).
are_ints(_).
