:- module(main, [main/0]).
:- use_module(store).

main :-
    forall(member(E, [_, add(_, num(1)), add(_, other), add(_, num(_))]), try(is_expr(E))), nl,
    forall(member(Keys, [_, [a|_], [a, _], [1, _]]), try(are_keys(Keys))), nl,
    forall(member(Ints, [[1|_], [1, _], [1, _|_], [a|_]]), try(are_ints(Ints))), nl,
    Late = add(_, Part), bind(Part), try(is_expr(Late)), nl.

bind(other).

:- meta_predicate try(goal).
try(Goal) :- catch((Goal, write(+)), error(assertion_violation(compat, _, _), _), write(-)).
