% What SWI-Prolog's library(random) has beyond Ciao's.
:- module(random, [random_between/3, random_member/2, random_permutation/2], [assertions]).
:- reexport(library(random)).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [nth/3]).
:- use_module(library(pairs)).

% An integer from Low to High. It fails if there is none.
:- pred random_between(Low, High, Number) : (int(Low), int(High)) => int(Number).
random_between(Low, High, Number) :-
    must_be(integer, Low), must_be(integer, High),
    random(Low, High, Drawn), integer(Drawn),
    Number = Drawn.

:- pred random_member(_, List) : list(List).
random_member(Item, List) :-
    must_be(list, List),
    length(List, Length),
    random_between(1, Length, Position),
    nth(Position, List, Item).

:- pred random_permutation(List, Shuffled) : list(List) => list(Shuffled).
random_permutation(List, Shuffled) :-
    must_be(list, List),
    map_list_to_pairs(random_key, List, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

random_key(_, Key) :- random(Key).
