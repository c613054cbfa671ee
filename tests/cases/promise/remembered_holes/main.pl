% What a property passed with one binding must not be remembered once that binding is undone.
:- module(main, [main/0, use/1, ints/1, whole/1, tagged/1, apart/1], [assertions, regtypes]).
:- use_module(engine(runtime_control)).

:- prop sorted/1.
sorted([]).
sorted([_]).
sorted([X, Y|L]) :- X =< Y, sorted([Y|L]).

% It holds of an unbound element, but not of every instance.
:- prop unset_or_int/1.
unset_or_int([]).
unset_or_int([X|L]) :- ( var(X) -> true ; integer(X) ), unset_or_int(L).

:- prop no_repeats/1.
no_repeats([_]).
no_repeats([X, Y|L]) :- X \== Y, no_repeats([Y|L]).

:- pred use(L) : sorted(L).
use(_).
:- pred ints(L) : list(int, L).
ints(_).
:- pred whole(L) : gnd(L).
whole(_).
:- pred tagged(L) : unset_or_int(L).
tagged(_).
:- pred apart(L) : no_repeats(L).
apart(_).

:- meta_predicate try(goal).
try(G) :- catch((G, write(+)), error(_, _), write(-)).

upto(N, N, Tail, Tail) :- !.
upto(I, N, Tail, [I|L]) :- J is I + 1, upto(J, N, Tail, L).

each(L) :- try(use(L)), try(ints(L)), try(whole(L)), try(tagged(L)), write(' ').

main :-
    upto(0, 100, [X], L),
    ( each(L), ( X = 100 ; X = 5 ; X = a ; X = f(_) ; true ), each(L), garbage_collect, each(L), nl, fail
    ; true
    ),
    upto(0, 100, [f(A), f(B)], M),
    try(apart(M)), ( A = 1, B = 2, try(apart(M)), fail ; A = B, try(apart(M)) ), nl.
