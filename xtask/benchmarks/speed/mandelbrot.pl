% Floating-point arithmetic in a tight loop.
main :- findall(N, row(N), Ns), add_up(Ns, 0, Sum), write(Sum), nl.

row(N) :- between(0, 299, J), Y is J / 150.0 - 1.0, columns(0, Y, 0, N).

columns(400, _, N, N) :- !.
columns(I, Y, N0, N) :-
    X is I / 160.0 - 2.0, escape(0, 0.0, 0.0, X, Y, K), N1 is N0 + K, J is I + 1, columns(J, Y, N1, N).

escape(K0, A, B, X, Y, K) :-
    ( K0 < 60, A * A + B * B =< 4.0 ->
        C is A * A - B * B + X, D is 2.0 * A * B + Y, K1 is K0 + 1, escape(K1, C, D, X, Y, K)
    ; K = K0
    ).

add_up([], Sum, Sum).
add_up([N|Ns], Sum0, Sum) :- Sum1 is Sum0 + N, add_up(Ns, Sum1, Sum).
