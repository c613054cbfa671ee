% A plain file need not declare what it asserts.
main :-
    assertz(found(1)), assertz(found(2)), retract(found(1)),
    assertz((twice(Y) :- found(X), Y is 2 * X)),
    twice(N), write(N), nl.
