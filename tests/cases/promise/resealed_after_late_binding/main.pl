% A closure that comes to take goals only after it was passed is sealed anew inside a known closure.
:- module(main, [main/0], []).
:- use_module(keeper).
:- use_module(worker).
main :- handle(C, Name), catch(work(C, Name), error(E, _), (functor(E, N, _), write(N), nl)).
