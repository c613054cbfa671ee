% A qualifier around an if-then-else leaves it one, whether the goal is written or computed.
:- module(main, [main/0], []).

written :- main:(true -> write(then) ; write(else)), nl.
computed :- Goal = main:(true -> write(then) ; write(else)), call(Goal), nl.

main :- written, fail.
main :- computed, fail.
main.
