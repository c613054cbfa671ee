:- module(r, [s/1], [assertions]).

:- pred s(X) => int(X).
s(1).
