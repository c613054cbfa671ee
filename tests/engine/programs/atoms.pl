% Each atom is made at run time and kept in one place alone, while other atoms come and go.
% It is compared by its codes, since to write it in a clause would make it permanent.
:- module(_, [main/0]).
:- include(harness).
:- dynamic kept/1, result/1.

case(in_a_term, (in_a_term(T), churn, T = f([A]), spells(A, "term"))).
case(as_a_functor, (as_a_functor(T), churn, functor(T, A, 1), spells(A, "functor"))).
case(in_a_frame, in_a_frame).
case(in_a_choice_point, in_a_choice_point).
case(in_a_fact, (\+ \+ store_fact, churn, kept(A), spells(A, "fact"))).
case(in_a_rule, (\+ \+ store_rule, churn, result(A), spells(A, "rule"))).
case(in_an_unfinished_findall, (findall(A, answer(A), [B]), spells(B, "answer"))).
case(in_a_ball, catch(throw_new, A, (churn, spells(A, "ball")))).
case(as_an_evaluable, (\+ \+ evaluate_new, churn, no_other_is(evaluable))).
case(as_a_goal, (\+ \+ call_new, churn, no_other_is(goal))).
case(made_permanent_later, (made("late", A), churn, is_late(A), churn, spells(A, "late"))).
case(one_atom_for_one_text, (made("same", A), churn, made("same", B), A == B)).

made(Codes, Atom) :- atom_codes(Atom, [0'~|Codes]).
spells(Atom, Codes) :- atom_codes(Atom, Found), Found == [0'~|Codes].

% Makes enough text for a collection without stress too.
churn :- \+ \+ ( made("filler", A), doubled(18, A, Long), wasted(8, Long) ).

doubled(0, A, A) :- !.
doubled(N, A, Long) :- atom_concat(A, A, B), M is N - 1, doubled(M, B, Long).

wasted(0, _) :- !.
wasted(N, A) :- atom_concat(A, x, B), M is N - 1, wasted(M, B).

in_a_term(f([A])) :- made("term", A).
as_a_functor(T) :- made("functor", A), functor(T, A, 1).
% Taken out of a term, the atom itself is in the frame, and not a variable that is bound to it.
in_a_frame :- made("frame", A), T =.. [f, A], framed(T).
framed(f(A)) :- churn, spells(A, "frame").
in_a_choice_point :- made("choice", A), T =.. [f, A], chosen(T).
chosen(f(A)) :- second_time(A).
second_time(_) :- churn, fail.
second_time(A) :- spells(A, "choice").
store_fact :- made("fact", A), assertz(kept(A)).
store_rule :- made("rule", A), assertz((result(X) :- X = A)).
answer(A) :- made("answer", A).
answer(_) :- churn, fail.
throw_new :- made("ball", A), throw(A).
evaluate_new :- atom_codes(A, "epsilon"), _ is A.
call_new :- atom_codes(A, "garbage_collect"), call(A).
is_late('~late').

% New atoms take the places of freed ones, and must not inherit their meanings.
no_other_is(Kind) :- forall((between(1, 200, N), number_codes(N, Codes), made(Codes, A)), is_no(Kind, A)).

is_no(evaluable, A) :- raises(_ is A, type_error(evaluable, _)).
is_no(goal, A) :- raises(A, existence_error(procedure, _)).
