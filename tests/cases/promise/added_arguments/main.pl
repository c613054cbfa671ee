% A goal that a client adds to a library's closure is the client's. One that a library adds to its
% client's closure is the client's too.
:- module(main, [main/0], [assertions]).
:- use_module(library(hiordlib)).
:- use_module(keeper).

:- pred mine(N) : int(N).
mine(N) :- write(N).

:- meta_predicate report(goal).
report(Goal) :- catch(Goal, error(Error, _), ( functor(Error, Name, _), write(Name) )), write(' ').

add(C, Goal) :- report(call(C, Goal)), report(maplist(C, [Goal])), report(each(C, [Goal])), nl.

main :- offer(Kind, C), write(Kind), nl, add(C, secret), add(C, mine(1)), add(C, mine(x)), fail.
main :- report(each(call, [mine(2)])), report(each(call, [secret])), nl.
