% Each case uses the guarded exports as they are meant. `fresh/1` and `check_all/1` then make
% checks whose steps show whether the guard has tripped.
:- module(honest, [case/2, fresh/1, check_all/1], [hiord]).
:- use_module(seq).
:- use_module(user_of_seq).

same(X, X).
odd(X) :- X mod 2 =:= 1.
map_inner(S, _, T) :- forward(same, S, T).
bump(S, T) :- map_first(same, S, T).

case(nothing, _).
case(maps, N) :- range(N, S), times(12, forward(same), S).
case(nested, N) :- range(N, S), range(3, Small), forward(map_inner(Small), S, _).
case(bound, N) :- range(N, S), map(same, S, S).
case(splits, N) :- range(N, S), split(odd, S, _, _), G = halves(odd, S, _), call(G).
case(catcher, N) :- range(N, S), catch(forward(same, S, T), T, true).
case(handler, N) :- range(N, S), intercept(forward(same, S, _), step, same(S, _)).
case(new_outputs, N) :- range(N, S), bumps(N, S).
case(unknown_outputs, N) :- range(N, S), times(N, forward_first(same), S).

bumps(N, S) :- ( N > 0 -> bump(S, T), M is N - 1, bumps(M, T) ; true ).

:- meta_predicate times(?, pred(2), ?).
times(N, G, S) :- ( N > 0 -> call(G, S, T), M is N - 1, times(M, G, T) ; true ).

fresh(S) :- range(1000, S).
check_all(S) :- probe(S), inspect(S), inspect_all([S]).
