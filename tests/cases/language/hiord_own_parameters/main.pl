% The parameters of an abstraction are its own, and ^ passes through a goal argument.
:- module(main, [main/0], [classic, hiord]).
:- use_module(library(hiordlib), [maplist/3]).

:- meta_predicate all(?, goal, ?).
all(Template, Goal, Answers) :- setof(Template, Goal, Answers).

main :-
    X = 1,
    maplist((''(X, Y) :- Y is X * 2), [2, 3], Doubles), write(X-Doubles), nl,
    call((''(X) :- write(X)), 4), nl,
    maplist(([X] -> ''(X, one) :- true), [1], Names), write(Names), nl,
    all(Key, Value^member(Key-Value, [b-1, a-2]), Keys), write(Keys), nl.
