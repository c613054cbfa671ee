% All ways to place ten queens: search with arithmetic tests.
main :-
    Rows = [1,2,3,4,5,6,7,8,9,10],
    ( between(1, 12, _), place(Rows, [], _), fail
    ; findall(Q, place(Rows, [], Q), Qs), length(Qs, N), write(N), nl
    ).

place([], Qs, Qs).
place(Free, Placed, Qs) :- pick(Q, Free, Rest), safe(Placed, Q, 1), place(Rest, [Q|Placed], Qs).

pick(X, [X|Xs], Xs).
pick(X, [Y|Ys], [Y|Zs]) :- pick(X, Ys, Zs).

safe([], _, _).
safe([P|Ps], Q, D) :- Q =\= P + D, Q =\= P - D, E is D + 1, safe(Ps, Q, E).
