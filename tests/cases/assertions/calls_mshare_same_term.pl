% expect: calls pair/2
:- module(_, [main/0], [assertions, nativeprops]).

:- pred apart(X, Y) : mshare([[X], [Y]]).
apart(_, _).

:- pred pair(X, Y) : mshare([[X], [Y]]).
pair(_, _).

main :- apart(_, f(_)), apart(a, a), pair(Same, Same).
