% What SWI-Prolog's library(assoc) has beyond Ciao's.
:- module(assoc, [assoc_to_keys/2, assoc_to_values/2], [assertions]).
:- reexport(library(assoc)).
:- use_module(library(pairs)).

:- pred assoc_to_keys(Assoc, Keys) : nonvar(Assoc) => list(Keys).
assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).

% The values, in the order of their keys.
:- pred assoc_to_values(Assoc, Values) : nonvar(Assoc) => list(Values).
assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).
