% A meta-interpreter over clause/2, and higher-order calls through call/N.
:- dynamic(sum/3).
:- dynamic(product/3).

main :- ( between(1, 450, _), round(_), fail ; round(Result), write(Result), nl ).

round(N-Total) :-
    peano(40, P), once(solve(product(P, P, Square))), peano(N, Square),
    findall(I, between(1, 2000, I), Is), map(scaled(3), Is, Js), fold(add, Js, 0, Total).

sum(z, Y, Y).
sum(s(X), Y, s(Z)) :- sum(X, Y, Z).

product(z, _, z).
product(s(X), Y, Z) :- product(X, Y, W), sum(Y, W, Z).

solve(true) :- !.
solve((A, B)) :- !, solve(A), solve(B).
solve(Goal) :- clause(Goal, Body), solve(Body).

peano(0, z) :- !.
peano(N, s(P)) :- ( var(N) -> peano(M, P), N is M + 1 ; M is N - 1, peano(M, P) ).

map(_, [], []).
map(F, [X|Xs], [Y|Ys]) :- call(F, X, Y), map(F, Xs, Ys).

fold(_, [], A, A).
fold(F, [X|Xs], A0, A) :- call(F, X, A0, A1), fold(F, Xs, A1, A).

scaled(K, X, Y) :- Y is K * X.
add(X, Y, Z) :- Z is X + Y.
