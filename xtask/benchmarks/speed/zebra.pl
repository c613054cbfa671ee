% The zebra puzzle: unification and backtracking.
main :- ( between(1, 250, _), owner(_), fail ; owner(Who), write(Who), nl ).

owner(Who) :-
    Street = [h(_,_,_,_,_), h(_,_,_,_,_), h(_,_,_,_,_), h(_,_,_,_,_), h(_,_,_,_,_)],
    in(h(red, english, _, _, _), Street),
    in(h(_, spanish, dog, _, _), Street),
    in(h(green, _, _, coffee, _), Street),
    in(h(_, ukrainian, _, tea, _), Street),
    left_of(h(ivory, _, _, _, _), h(green, _, _, _, _), Street),
    in(h(_, _, snails, _, chess), Street),
    in(h(yellow, _, _, _, go), Street),
    Street = [_, _, h(_, _, _, milk, _), _, _],
    Street = [h(_, norwegian, _, _, _)|_],
    beside(h(_, _, _, _, bridge), h(_, _, fox, _, _), Street),
    beside(h(_, _, _, _, go), h(_, _, horse, _, _), Street),
    in(h(_, _, _, juice, poker), Street),
    in(h(_, japanese, _, _, darts), Street),
    beside(h(_, norwegian, _, _, _), h(blue, _, _, _, _), Street),
    in(h(_, Who, zebra, _, _), Street).

in(X, [X|_]).
in(X, [_|Xs]) :- in(X, Xs).

left_of(A, B, [A,B|_]).
left_of(A, B, [_|Xs]) :- left_of(A, B, Xs).

beside(A, B, Xs) :- left_of(A, B, Xs).
beside(A, B, Xs) :- left_of(B, A, Xs).
