:- module(stack, [stack/1, new/1, push/3, top/2], [assertions, regtypes, nativeprops]).
:- hide empty/0, on/2.

:- regtype stack/1.
stack(empty).
stack(on(Top, Rest)) :- int(Top), stack(Rest).

:- pred new(S) => stack(S).
new(empty).

:- pred push(X, S0, S) : (int(X), stack(S0)) => stack(S).
push(X, S0, on(X, S0)).

% ciaobuild: allow(singleton-variable) the name says what it is
top(on(X, Rest), X).

:- test top(S, _) : new(S) + fails # "An empty stack has no top.".
:- test push(X, S0, S) : (X = 1, new(S0)) => new(S).
