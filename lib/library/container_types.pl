% Types of the library's containers, with the types of their contents as parameters. They have a
% module of their own, so that importing a container brings in none of their names.
:- module(container_types, [assoc/1, assoc/3, pair/3, pairs/3, ordset/1, ordset/2], [regtypes]).

% A map of library(assoc).
:- regtype assoc/1.
assoc(Assoc) :- assoc(term, term, Assoc).

% assoc(KeyType, ValueType, Assoc): Assoc is a map of library(assoc) with such keys and values.
:- regtype assoc/3.
:- meta_predicate assoc(pred(1), pred(1), ?).
assoc(_, _, leaf).
assoc(KeyType, ValueType, node(Left, Key, Value, Right, Height)) :-
    call(KeyType, Key), call(ValueType, Value), int(Height),
    assoc(KeyType, ValueType, Left), assoc(KeyType, ValueType, Right).

:- regtype pair/3.
:- meta_predicate pair(pred(1), pred(1), ?).
pair(KeyType, ValueType, Key-Value) :- call(KeyType, Key), call(ValueType, Value).

% A list of such pairs, as list_to_assoc/2 and keysort/2 take.
:- regtype pairs/3.
:- meta_predicate pairs(pred(1), pred(1), ?).
pairs(_, _, []).
pairs(KeyType, ValueType, [Pair|Pairs]) :-
    pair(KeyType, ValueType, Pair), pairs(KeyType, ValueType, Pairs).

% A set of library(sets): a list in the standard order, without duplicates.
:- prop ordset/1.
ordset([]).
ordset([First|Rest]) :- rising(Rest, First).

rising([], _).
rising([Next|Rest], Previous) :- Previous @< Next, rising(Rest, Next).

% ordset(Type, Set): Set is such a set, of elements of Type.
:- prop ordset/2.
:- meta_predicate ordset(pred(1), ?).
ordset(Type, Set) :- list(Type, Set), ordset(Set).
