% assert and retract: a sieve, a counter and a table of remembered results.
:- dynamic(candidate/1).
:- dynamic(count/1).
:- dynamic(steps/2).

main :- ( between(1, 7, _), round(_), fail ; round(Result), write(Result), nl ).

round(Primes-Longest) :-
    retractall(candidate(_)), retractall(count(_)), retractall(steps(_, _)),
    ( between(2, 20000, I), assertz(candidate(I)), fail ; true ),
    assertz(count(0)),
    ( between(2, 20000, P), candidate(P), bump, Square is P * P, strike(Square, P), fail ; true ),
    count(Primes),
    longest(1, 0, Longest).

bump :- retract(count(N)), !, M is N + 1, assertz(count(M)).

strike(N, _) :- N > 20000, !.
strike(N, P) :- ( retract(candidate(N)) -> true ; true ), M is N + P, strike(M, P).

longest(N, Best, Best) :- N > 10000, !.
longest(N, Best0, Best) :- collatz(N, S), Best1 is max(Best0, S), M is N + 1, longest(M, Best1, Best).

collatz(1, 0) :- !.
collatz(N, S) :- steps(N, S), !.
collatz(N, S) :-
    ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ),
    collatz(M, T), S is T + 1, assertz(steps(N, S)).
