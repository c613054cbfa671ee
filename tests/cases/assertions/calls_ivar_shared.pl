% expect: calls fill/2
:- module(_, [main/0], [assertions, nativeprops]).

:- pred apart(Hole, _) : ivar(Hole).
apart(_, _).

:- pred fill(Hole, _) : ivar(Hole).
fill(_, _).

main :- apart(_, f(_)), fill(Hole, f(Hole)).
