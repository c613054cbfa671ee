:- module(greet, [hello/0], []).
hello :- write(hello), nl.
