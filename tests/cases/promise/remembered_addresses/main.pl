% A bad term that takes the place of a good one, after backtracking or a collection, is checked anew.
:- module(main, [main/0, use/1, ints/1], [assertions]).
:- use_module(engine(runtime_control)).

:- prop ordered/1.
ordered(T) :- within(T, 0.0, 1000.0, _).
within(e, _, _, 0).
within(t(L, K, R), Low, High, Size) :-
    Low < K, K < High, Key is K * 1.0,
    within(L, Low, Key, SL), within(R, Key, High, SR), Size is SL + SR + 1.

:- pred use(T) : ordered(T).
use(_).
:- pred ints(L) : list(int, L).
ints(_).

:- meta_predicate try(goal).
try(G) :- catch((G, write(+)), error(assertion_violation(_, _, _), _), write(-)).

tree(Low, High, _, e) :- Low > High, !.
tree(Low, High, Bad, t(L, K, R)) :-
    Mid is (Low + High) // 2, ( Mid =:= Bad -> K = 999 ; K = Mid ),
    Below is Mid - 1, Above is Mid + 1,
    tree(Low, Below, Bad, L), tree(Above, High, Bad, R).

items(0, _, []) :- !.
items(N, Bad, [X|L]) :- ( N =:= Bad -> X = bad ; X = N ), M is N - 1, items(M, Bad, L).

round(Bad) :- tree(1, 63, Bad, T), try(use(T)), items(63, Bad, L), try(ints(L)).

main :- ( ( B = 0 ; B = 7 ; B = 0 ; B = 32 ), round(B), fail ; nl ),
    round(0), garbage_collect, round(7), garbage_collect, round(0), garbage_collect, round(1), nl,
    % A subtree that was in order under one parent need not be under another.
    tree(1, 63, 0, T), try(use(t(T, 64, e))), try(use(t(T, 63, e))), try(use(t(e, 0.5, T))),
    garbage_collect, try(use(t(e, 1, T))), try(use(t(T, 64, e))), nl.
