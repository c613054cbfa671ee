% Each case tries to get hold of an output while it has a hole, and stores what it got. A tripped
% guard stays so, and so each case needs a run of its own.
:- module(hostile, [try/1], [hiord, dynamic]).
:- use_module(seq).
:- use_module(user_of_seq).
:- use_module(library(hiordlib), [maplist/3]).
:- use_module(engine(io_basic), [nl/0]).
:- use_module(library(write), [write/1]).

:- dynamic kept/1.

keep(T) :- ( kept(_) -> true ; nonvar(T) -> assertz(kept(T)) ; true ).
keep(T, _) :- keep(T).
keep(T, X, X) :- keep(T).
keep_value(X, none) :- ( X = box(T) -> keep(T) ; true ).
keep_pair(Yes-_, _) :- keep(Yes).
throw_it(T, _, _) :- throw(got(T)).
same(X, X).
pass_on(S, T, U) :- map(keep(U), S, T).
second_time(T, X, X) :- ( true ; keep(T) ).

case(closure) :- range(2, S), map(keep(T), S, T).
case(abstraction) :- range(2, S), map(([T] -> ''(X, X) :- keep(T)), S, T).
case(value) :- range(2, S0), push(box(T), S0, S), map(keep_value, S, T).
case(far_value) :- range(0, S0), push(box(T), S0, S1), pad(5000, S1, S), map(keep_value, S, T).
case(cyclic_value) :- range(0, S0), V = f(V, T), push(box(T), S0, S1), push(V, S1, S), map(keep_value, S, T).
case(alias) :- range(2, S), same(T, U), map(keep(U), S, T).
case(alias_in_caller) :- range(2, S), pass_on(S, _, _), pass_on(S, T, T).
case(handler) :- intercept(noisy(1, T), step, keep(T)).
case(outer_handler) :- intercept(intercept(noisy(1, T), other, true), step, keep(T)).
case(thrown) :- range(2, S), catch(map(throw_it(T), S, T), got(U), keep(U)).
case(copied_by_library) :- range(0, S0), push(box(T), S0, S), catch(checked(S, T), bad(box(U)), keep(U)).
case(second_output) :- range(2, S), split(keep(Yes), S, Yes, _).
case(partly_bound) :- range(2, S), halves(keep(Yes), S, Yes-_).
case(whole_pair) :- range(2, S), halves(keep_pair(Pair), S, Pair).
case(other_module) :- range(2, S), forward(keep(T), S, T).
case(library) :- range(2, S), maplist(map(keep(T)), [S], [T]).
case(computed) :- range(2, S), G =.. [map, keep(T), S, T], call(G).
case(retry) :- range(1, S), map(second_time(T), S, T), kept(_).
case(after_vouch) :- range(2, S), map(same, S, _), \+ \+ map(same, S, _), map(keep(T), S, T).
case(in_a_loop) :- range(2, S), ( G = same ; G = keep(T) ), map(G, S, T), kept(_).
case(nested) :- range(2, S), map(inner(S), S, _).

inner(S, _, Y) :- map(keep(Y), S, Y).

pad(N, S0, S) :- ( N > 0 -> push(N, S0, S1), M is N - 1, pad(M, S1, S) ; S = S0 ).

try(Case) :-
    \+ \+ case(Case),
    kept(T),
    verdict(probe(T)), verdict(inspect(T)), verdict(inspect_all([T])),
    range(3, Good), verdict(probe(Good)), nl.

:- meta_predicate verdict(goal).
verdict(Goal) :-
    catch((Goal, write(accepted)), error(assertion_violation(_, _, _), _), write(rejected)),
    write(' ').
