% A grammar that reads and evaluates arithmetic from character codes.
main :-
    atom_codes('(12 + 345 * (6 - 78) + 9 * (10 + 11 * (12 - 13))) - 1415 * 2 + ', Part),
    copies(40, Part, Text),
    ( between(1, 1000, _), once(sum(_, Text, [])), fail ; sum(V, Text, []), write(V), nl ).

copies(0, _, [0'1]) :- !.
copies(N, Part, Text) :- M is N - 1, copies(M, Part, Rest), append(Part, Rest, Text).

sum(V) --> product(A), more_terms(A, V).

more_terms(A, V) --> [0'+], !, product(B), { C is A + B }, more_terms(C, V).
more_terms(A, V) --> [0'-], !, product(B), { C is A - B }, more_terms(C, V).
more_terms(V, V) --> [].

product(V) --> factor(A), more_factors(A, V).

more_factors(A, V) --> [0'*], !, factor(B), { C is A * B }, more_factors(C, V).
more_factors(V, V) --> [].

factor(V) --> blanks, ( [0'(] -> sum(V), [0')] ; digit(D), digits(D, V) ), blanks.

digits(A, V) --> digit(D), !, { B is A * 10 + D }, digits(B, V).
digits(V, V) --> [].

digit(D) --> [C], { C >= 0'0, C =< 0'9, D is C - 0'0 }.

blanks --> [32], !, blanks.
blanks --> [].
