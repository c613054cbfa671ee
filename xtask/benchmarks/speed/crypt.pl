% DONALD + GERALD = ROBERT, column by column: facts as generators, and arithmetic.
main :- ( between(1, 220, _), puzzle(_), fail ; puzzle(Letters), write(Letters), nl ).

puzzle([D,O,N,A,L,G,E,R,B,T]) :-
    column(D, D, 0, T, C1, [], U1, new, old),
    column(L, L, C1, R, C2, U1, U2, new, old),
    column(A, A, C2, E, C3, U2, U3, new, old),
    column(N, R, C3, B, C4, U3, U4, new, old),
    fresh(O, U4, U5), O =:= (O + E + C4) mod 10, C5 is (O + E + C4) // 10,
    fresh(G, U5, _), R =:= D + G + C5.

column(X, Y, CarryIn, Z, CarryOut, Used0, Used, AgeX, AgeY) :-
    choose(AgeX, X, Used0, Used1),
    choose(AgeY, Y, Used1, Used2),
    fresh(Z, Used2, Used),
    Sum is X + Y + CarryIn,
    Z =:= Sum mod 10,
    CarryOut is Sum // 10.

choose(new, X, Used0, Used) :- fresh(X, Used0, Used).
choose(old, _, Used, Used).

fresh(X, Used, [X|Used]) :- digit(X), absent(Used, X).

absent([], _).
absent([Y|Ys], X) :- X \== Y, absent(Ys, X).

digit(0). digit(1). digit(2). digit(3). digit(4).
digit(5). digit(6). digit(7). digit(8). digit(9).
