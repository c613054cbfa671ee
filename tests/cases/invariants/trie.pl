% Sets of strings, as tries with public functors. A node stores how many strings lie below it, and
% has a sorted list of branches. The invariant is mutually recursive, and has an accumulator.
:- module(trie, [new/1, insert/3, peek/2], [assertions, hiord]).
:- use_module(library(hiordlib), [maplist/2]).

:- prop trie/1.
trie(trie(Count, Own, Branches)) :-
    ( Own = 0 ; Own = 1 ),
    ascending(Branches, -1),
    total(Branches, Own, Count),
    maplist(branch, Branches).

branch(_-T) :- T \= trie(0, _, _), trie(T).

ascending([], _).
ascending([Code-_|Branches], Before) :- Code > Before, ascending(Branches, Code).

total([], Sum, Sum).
total([_-trie(Count, _, _)|Branches], Sum0, Sum) :- Sum1 is Sum0 + Count, total(Branches, Sum1, Sum).

:- pred new(T) => trie(T).
new(trie(0, 0, [])).

:- pred peek(T, Count) : trie(T) => int(Count).
peek(trie(Count, _, _), Count).

:- pred insert(S, T0, T) : (string(S), trie(T0)) => trie(T).
insert(S, T0, T) :- add(S, T0, T, _).

add([], trie(Count0, Own, Branches), trie(Count, 1, Branches), Added) :-
    Added is 1 - Own,
    Count is Count0 + Added.
add([Code|Codes], trie(Count0, Own, Branches0), trie(Count, Own, Branches), Added) :-
    merge(Branches0, Code, Codes, Branches, Added),
    Count is Count0 + Added.

merge([Other-T|Rest0], Code, Codes, Branches, Added) :-
    Other < Code,
    !,
    Branches = [Other-T|Rest],
    merge(Rest0, Code, Codes, Rest, Added).
merge([Code-T0|Rest], Code, Codes, Branches, Added) :-
    !,
    Branches = [Code-T|Rest],
    add(Codes, T0, T, Added).
merge(Rest, Code, Codes, [Code-T|Rest], Added) :- add(Codes, trie(0, 0, []), T, Added).
