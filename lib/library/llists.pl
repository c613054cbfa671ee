% Lists of lists.
:- module(llists, [append/2, flatten/2, collect_singletons/2, transpose/2], [assertions]).
:- use_module(library(lists), [append/3, reverse/3]).

% Concatenates the lists. The last one is not copied, and may be open.
:- pred append(Lists, _) :: list(Lists) => list(Lists).
append([], []).
append([List|Lists], Whole) :-
    ( Lists = [], Whole = List ; Lists = [_|_], append(List, Rest, Whole), append(Lists, Rest) ).

:- pred flatten(_, Leaves) => list(Leaves).
flatten(Nested, Leaves) :- leaves(Nested, [], Reversed), reverse(Reversed, [], Leaves).

% With an accumulator the analysis keeps the type of the leaves, which a difference list would lose.
leaves(Term, Earlier, All) :-
    ( Term == [] -> All = Earlier
    ; nonvar(Term), Term = [First|Rest] -> leaves(First, Earlier, More), leaves(Rest, More, All)
    ; All = [Term|Earlier]
    ).

% Items holds the item of each list that has exactly one.
:- pred collect_singletons(Lists, Items) :: list(Lists) => list(Items).
collect_singletons([], []).
collect_singletons([List|Lists], Items) :-
    ( List = [Item] -> Items = [Item|Rest] ; Items = Rest ),
    collect_singletons(Lists, Rest).

:- pred transpose(Rows, Columns) :: list(Rows) => list(Columns).
transpose([], Columns) :- all_empty(Columns).
transpose([Row|Rows], Columns) :- heads(Row, Columns, Shorter), transpose(Rows, Shorter).

all_empty([]).
all_empty([[]|Columns]) :- all_empty(Columns).

heads([], [], []).
heads([Item|Items], [[Item|Column]|Columns], [Column|Shorter]) :- heads(Items, Columns, Shorter).
