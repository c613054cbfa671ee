% A record states the first answer of a call, without a catcher, and a refutation stops at a cut.
:- module(main, [main/0, some/1, first/1, small/1, lenient/1, strict/1, clean/1], [assertions]).
:- use_module(library(lists)).

:- prop has_big/1.
has_big(L) :- member(X, L), X > 5.
:- prop starts_big/1.
starts_big(L) :- ( member(X, L) -> X > 5 ; true ).
:- prop positive/1.
positive(X) :- catch(X > 0, _, fail).
:- prop all_positive/1.
all_positive([]).
all_positive([X|L]) :- X > 0, all_positive(L).
:- prop no_error_matters/1.
no_error_matters(L) :- catch(all_positive(L), _, true).
:- prop unspoilt/1.
unspoilt(L) :- \+ spoilt(L).
spoilt([stop|_]) :- !, fail.
spoilt([X|_]) :- X < 0.
spoilt([_|L]) :- spoilt(L).

:- pred some(L) : has_big(L).
some(_).
:- pred first(L) : starts_big(L).
first(_).
:- pred small(X) : positive(X).
small(_).
:- pred lenient(L) : no_error_matters(L).
lenient(_).
:- pred strict(L) : all_positive(L).
strict(_).
:- pred clean(L) : unspoilt(L).
clean(_).

:- meta_predicate try(goal).
try(G) :- catch((G, write(+)), error(E, _), (functor(E, Name, _), write(Name))), write(' ').

main :-
    copy_term([1, 7]-_, L-_), try(some(L)), try(first(L)), nl,
    try(small(foo)), try(small(_)), try(small(1)), nl,
    copy_term([1, foo]-_, M-_), try(lenient(M)), try(strict(M)), nl,
    try(clean(L)), try(clean([-1|L])), try(clean(M)), try(clean([stop|M])), try(clean([1, stop, -1])), try(clean([1|_])), nl.
