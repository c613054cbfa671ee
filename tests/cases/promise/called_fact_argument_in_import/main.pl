% A `fact` argument that an import calls, and that names a static meta-predicate, runs the goal that it holds.
:- module(main, [main/0], []).
:- use_module(util).
show :- write(shown), nl.
main :- holds(twice(show)).
