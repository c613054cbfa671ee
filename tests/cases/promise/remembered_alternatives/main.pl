% Only a first answer is recorded. The later ones, and their errors and effects, still count.
:- module(main, [main/0, has_seven/1, guarded/1, loud/1, allowed/1], [assertions, dynamic]).

item([X|_], X).
item([_|L], X) :- item(L, X).
:- prop seven_in/1.
seven_in(L) :- item(L, X), X =:= 7.

% Its second clause is reached only when what follows the first answer fails.
ends([]).
ends([_|L]) :- ends(L).
ends([X]) :- X > 0.
:- prop ends_and_long/1.
ends_and_long(L) :- ends(L), L = [_, _, _, _|_].
ends_and_long(_).

:- prop printed/1.
printed([]).
printed([X|L]) :- write(X), printed(L).

:- dynamic banned/1.
:- prop none_banned/1.
none_banned([]).
none_banned([X|L]) :- \+ banned(X), none_banned(L).

:- pred has_seven(L) : seven_in(L).
has_seven(_).
:- pred guarded(L) : ends_and_long(L).
guarded(_).
:- pred loud(L) : printed(L).
loud(_).
:- pred allowed(L) : none_banned(L).
allowed(_).

:- meta_predicate try(goal).
try(G) :- catch((G, write(+)), error(E, _), (functor(E, Name, _), write(Name))), write(' ').

main :-
    copy_term([1, 2, 7]-_, L-_), copy_term([1, 2, a]-_, M-_),
    try(has_seven(L)), try(has_seven(L)), try(has_seven([8|L])), L = [_, _|S], try(has_seven(S)), try(has_seven([1])), nl,
    try(guarded([0|M])), try(guarded(M)), try(guarded(L)), nl,
    try(loud(L)), try(loud(L)), nl,
    try(allowed(L)), assertz(banned(7)), try(allowed(L)), nl.
