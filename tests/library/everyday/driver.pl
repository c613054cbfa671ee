% Prints a line for each case(Number, Result): what its goal writes, and then its first answers, or its
% error. A + follows the last answer if that left a choice point. It runs on SWI-Prolog too.
main :- cases(Count), between(1, Count, Number), try(Number), nl, fail.
main.

try(Number) :-
    catch(findall(Result-Det, limit(7, answer(Number, Result, Det)), Answers), Ball, true),
    (   nonvar(Ball) -> ( Ball = error(Formal, _) -> true ; Formal = Ball ), show(raises(Formal))
    ;   findall(Result, member(Result-_, Answers), Results), show(Results),
        ( append(_, [_-Last], Answers), Last == more -> write(+) ; true )
    ).

answer(Number, Result, Det) :-
    call_cleanup(case(Number, Result), Done = true),
    ( var(Done) -> Det = more ; Det = last ).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), writeq(Term) ).

say(Word) :- write(Word), write(' ').
small(N) :- N < 3.
double(N, M) :- number(N), M is 2 * N.
add(N, Sum0, Sum) :- Sum is Sum0 + N.
row(A, B, C, D, E, [A, B, C, D, E]).
push(A, B, C, D, Rows, [[A, B, C, D]|Rows]).
against_two(N, Order) :- compare(Order, N, 2).
by_length(Order, A, B) :- length(A, M), length(B, N), compare(Order, M, N).
two(N) :- member(N, [1, 2]).
guarded(Name, N) :- setup_call_cleanup(say(open(Name)), two(N), say(close(Name))).
first(N) :- guarded(a, N), !, say(after).
cut_in_branch(N) :- guarded(a, N), ( N > 1, ! ; true ), say(N).
