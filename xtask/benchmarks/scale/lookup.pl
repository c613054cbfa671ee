% Prints the nanoseconds of a look-up among N dynamic facts, by the first and by the second argument.
:- dynamic(edge/2).

measure(N) :-
    ( between(1, N, I), J is N + I, assertz(edge(I, J)), fail ; true ),
    timed(first, N, _), timed(second, N, _),
    timed(first, N, First), timed(second, N, Second),
    write(First), write(' '), write(Second), nl.

timed(Argument, N, Nanoseconds) :-
    statistics(runtime, [Start, _]),
    ( between(1, 500000, I), K is I * 7919 mod N + 1, look_up(Argument, N, K), fail ; true ),
    statistics(runtime, [End, _]),
    Nanoseconds is round((End - Start) * 2).

look_up(first, _, K) :- edge(K, _).
look_up(second, N, K) :- J is N + K, edge(_, J).
