% expect: success weight/2
:- module(_, [main/0], [assertions]).

:- multifile weight/2.
:- pred weight(Item, Grams) : atm(Item) => int(Grams).
weight(feather, 1).
weight(anvil, heavy).

main :- weight(feather, _), weight(anvil, _).
