% catch/3 around goals that mostly succeed, and throw/1 through a few frames.
main :- ( between(1, 11, _), loop(100000, 0, _), fail ; loop(100000, 0, Sum), write(Sum), nl ).

loop(0, Sum, Sum) :- !.
loop(N, Sum0, Sum) :-
    catch(descend(4, N, V), stopped(_, V), true),
    Sum1 is Sum0 + V, M is N - 1, loop(M, Sum1, Sum).

descend(0, N, V) :- !, ( N mod 3 =:= 0 -> throw(stopped(at(N), 7)) ; V = 1 ).
descend(D, N, V) :- E is D - 1, descend(E, N, W), V is W + 1.
