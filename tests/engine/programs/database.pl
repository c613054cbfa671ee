:- module(_, [main/0]).
:- include(harness).

:- dynamic p/1, q/2, seeded/1, entry/3.

seeded(1) :- !.
seeded(2).

case(a_call_does_not_see_later_clauses, (fill([1,2]), answers(X, (p(X), assertz(p(3))), [1,2]))).
case(a_call_still_sees_erased_clauses, (fill([1,2,3]), answers(X, (p(X), retractall(p(_))), [1,2,3]), \+ p(_))).
case(asserta_after_erasing_under_a_call,
    (fill([1,2,3]), answers(X, (p(X), retract(p(X)), asserta(p(n(X)))), [1,2,3]), answers(X, p(X), [n(3),n(2),n(1)]))).
case(the_last_match_leaves_no_choice, (fill([1,2,3]), leaves_no_choice(p(2)), leaves_no_choice(retract(p(1))))).
case(a_cut_in_a_first_clause, (answers(X, seeded(X), [1]), clause(seeded(1), Body), Body == !)).
case(a_cut_in_an_asserted_rule,
    (assertz((q(X, Y) :- member(X, [1,2,3]), X > 1, !, Y is X * 2)), assertz(q(0, 0)), answers(A-B, q(A, B), [2-4]))).
case(a_rule_may_erase_itself, (assertz((once_only(X) :- retractall(once_only(_)), X = done)), call(once_only, Y), Y == done)).
case(references, (fill([]), assertz(p(1), R), assertz(p(2)), clause(p(X), true, R), X == 1, erase(R), assertz(p(3)), \+ erase(R), answers(Y, p(Y), [2,3]))).
case(abolish, (assertz(gone(1)), abolish(gone/1), raises(call(gone, _), existence_error(_, _)), \+ current_predicate(gone/_))).
case(static_clauses_stay, (raises(assertz(fill(_)), permission_error(modify, static_procedure, fill/1)),
    raises(clause(fill(_), _), permission_error(access, private_procedure, fill/1)))).
case(bad_clauses, (raises(assertz(_), instantiation_error), raises(assertz((p(1) :- (true, 4))), type_error(callable, _)))).
case(current_predicate, answers(N, current_predicate(fill/N), [1])).
case(current_predicate_by_name, (
    assertz(fill(a, b, c)), assertz(fill(a, b)), answers(N, current_predicate(fill/N), [1, 3, 2]),
    abolish(fill/3), answers(N, current_predicate(fill/N), [1, 2]), answers(F, current_predicate(F, fill(_, _)), [fill]),
    \+ current_predicate(append/_), \+ current_predicate(none/_))).
case(indexes_agree_with_a_list, (retractall(entry(_, _, _)), churn(300, 1, []))).

fill(Xs) :- retractall(p(_)), forall(member(X, Xs), assertz(p(X))).

% Random changes, some of them under a call that must not notice, beside a list of what is there.
churn(0, _, _) :- !.
churn(N, Seed0, Model0) :-
    Seed is (Seed0 * 1103515245 + 12345) mod 2147483648,
    key(Seed >> 8, A), key(Seed >> 14, B), key(Seed >> 20, C), key(Seed >> 25, D),
    findall(entry(C, D, I), member(entry(C, D, I), Model0), Expected),
    findall(I, member(entry(_, _, I), Expected), Numbers),
    Change is (Seed >> 4) mod 5,
    (   Numbers = [First|_]
    ->  answers(I, (entry(C, D, I), (I == First -> change(Change, entry(A, B, N)) ; true)), Numbers)
    ;   \+ entry(C, D, _), change(Change, entry(A, B, N))
    ),
    changed(Change, entry(A, B, N), Model0, Model),
    M is N - 1,
    churn(M, Seed, Model).

key(Bits, Key) :- N is Bits mod 9 + 1, arg(N, keys(_, a, b, 1, 2.5, f(_), f(a), f(b), [1,2]), Key).

change(0, entry(A, B, _)) :- !, \+ \+ ( retract(entry(A, B, _)) -> true ; true ).
change(1, Entry) :- !, asserta(Entry).
change(_, Entry) :- assertz(Entry).

changed(0, entry(A, B, _), Old, New) :- !,
    ( select(Entry, Old, New), \+ Entry \= entry(A, B, _) -> true ; New = Old ).
changed(1, Entry, Old, [Entry|Old]) :- !.
changed(_, Entry, Old, New) :- append(Old, [Entry], New).
