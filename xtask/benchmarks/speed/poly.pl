% Powers of a polynomial in three variables, as sorted lists of terms.
main :- ( between(1, 550, _), tenth(_), fail ; tenth(P), total(P, 0, Sum), write(Sum), nl ).

tenth(P) :- power(10, [t(e(0,0,0),1), t(e(0,0,1),1), t(e(0,1,0),1), t(e(1,0,0),1)], P).

power(1, P, P) :- !.
power(N, P, R) :- M is N - 1, power(M, P, Q), times(P, Q, R).

times([], _, []).
times([T|Ts], Q, R) :- scale(Q, T, A), times(Ts, Q, B), add(A, B, R).

scale([], _, []).
scale([t(e(A,B,C),K)|Ts], T, [t(e(X,Y,Z),M)|Us]) :-
    T = t(e(D,E,F),L), X is A + D, Y is B + E, Z is C + F, M is K * L, scale(Ts, T, Us).

add([], Q, Q) :- !.
add(P, [], P) :- !.
add([t(E,K)|P], [t(E,L)|Q], [t(E,M)|R]) :- !, M is K + L, add(P, Q, R).
add([t(E,K)|P], [t(F,L)|Q], [t(E,K)|R]) :- E @< F, !, add(P, [t(F,L)|Q], R).
add(P, [T|Q], [T|R]) :- add(P, Q, R).

total([], Sum, Sum).
total([t(_,K)|Ts], Sum0, Sum) :- Sum1 is Sum0 + K, total(Ts, Sum1, Sum).
