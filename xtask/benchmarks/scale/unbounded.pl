% Work that GNU Prolog cannot do: integers of any size, and more atoms than its table holds.

fibonacci :- ( between(1, 40, _), fibonacci(20000, 0, 1, _), fail ; fibonacci(20000, 0, 1, F), show(F) ).

fibonacci(0, F, _, F) :- !.
fibonacci(N, A, B, F) :- C is A + B, M is N - 1, fibonacci(M, B, C, F).

hashing :- hashed(2000000, 1, Hash), show(Hash).

hashed(0, Hash, Hash) :- !.
hashed(N, Old, Hash) :-
    New is (xor(Old, N) * 1099511628211) /\ 0xffffffffffffffff,
    M is N - 1,
    hashed(M, New, Hash).

% Each digit takes two divisions and several products of numbers with up to some 30,000 digits.
pi :- digits(2500, 1, 0, 1, 1, 0, Sum), show(Sum).

digits(0, _, _, _, _, Sum, Sum) :- !.
digits(Left, Q, R, T, K, Sum0, Sum) :-
    Digit is (3 * Q + R) // T,
    (   Digit =:= (4 * Q + R) // T
    ->  Q1 is 10 * Q, R1 is 10 * (R - Digit * T), Left1 is Left - 1, Sum1 is Sum0 + Digit,
        digits(Left1, Q1, R1, T, K, Sum1, Sum)
    ;   Odd is 2 * K + 1, Q1 is Q * K, R1 is (2 * Q + R) * Odd, T1 is T * Odd, K1 is K + 1,
        digits(Left, Q1, R1, T1, K1, Sum0, Sum)
    ).

atoms :- named(1000000, 0, Length), show(Length).

named(0, Length, Length) :- !.
named(N, Length0, Length) :-
    number_codes(N, Digits), atom_codes(Suffix, Digits), atom_concat(item_, Suffix, Name),
    atom_length(Name, Own), Length1 is Length0 + Own, M is N - 1,
    named(M, Length1, Length).

show(Number) :- Short is Number mod 1000003, write(Short), nl.
