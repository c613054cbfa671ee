% expect: calls weight/2
:- module(_, [main/0], [assertions]).

:- multifile weight/2.
:- pred weight(Item, Grams) : atm(Item) => int(Grams).
weight(_, 1).

main :- weight(feather, _), term_variables(f(_), Item), weight(Item, _).
