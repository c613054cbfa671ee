% Symbolic derivation: indexing on functors, cuts, and building terms.
main :- ( between(1, 12000, _), third(_), fail ; third(D), size(D, 0, N), write(N), nl ).

third(D3) :- d(log(x * x + 1) / (exp(x) - x * sin(x)), x, D1), d(D1, x, D2), d(D2, x, D3).

d(U + V, X, DU + DV) :- !, d(U, X, DU), d(V, X, DV).
d(U - V, X, DU - DV) :- !, d(U, X, DU), d(V, X, DV).
d(U * V, X, DU * V + U * DV) :- !, d(U, X, DU), d(V, X, DV).
d(U / V, X, (DU * V - U * DV) / (V * V)) :- !, d(U, X, DU), d(V, X, DV).
d(exp(U), X, exp(U) * DU) :- !, d(U, X, DU).
d(log(U), X, DU / U) :- !, d(U, X, DU).
d(sin(U), X, cos(U) * DU) :- !, d(U, X, DU).
d(cos(U), X, (0 - sin(U)) * DU) :- !, d(U, X, DU).
d(X, X, 1) :- !.
d(_, _, 0).

size(T, N0, N) :- T =.. [_|Args], N1 is N0 + 1, sizes(Args, N1, N).

sizes([], N, N).
sizes([T|Ts], N0, N) :- size(T, N0, N1), sizes(Ts, N1, N).
