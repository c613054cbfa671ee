% Naive reverse: calls and list cells.
main :- numbers(1, 30, L), ( between(1, 60000, _), nrev(L, _), fail ; nrev(L, [F|_]), write(F), nl ).

numbers(N, N, [N]) :- !.
numbers(I, N, [I|Is]) :- J is I + 1, numbers(J, N, Is).

nrev([], []).
nrev([X|Xs], Rs) :- nrev(Xs, Ys), concat(Ys, [X], Rs).

concat([], Ys, Ys).
concat([X|Xs], Ys, [X|Zs]) :- concat(Xs, Ys, Zs).
