% Text: making atoms, taking them apart and comparing them.
main :- ( between(1, 60, _), round(_), fail ; round(N), write(N), nl ).

round(N) :- findall(Word, word(Word), Words), sort(Words, Sorted), vowels(Sorted, 0, N).

word(Word) :-
    between(1, 5000, I), number_codes(I, Digits), letters(Digits, Codes),
    atom_codes(Stem, Codes), atom_concat(Stem, ing, Word).

letters([], []).
letters([D|Ds], [C|Cs]) :- C is D - 0'0 + 0'a, letters(Ds, Cs).

vowels([], N, N).
vowels([W|Ws], N0, N) :-
    atom_length(W, Length), sub_atom(W, 0, 2, _, Start), atom_chars(Start, [A,B]),
    ( ( vowel(A) ; vowel(B) ) -> N1 is N0 + Length ; N1 = N0 ),
    vowels(Ws, N1, N).

vowel(a). vowel(e). vowel(i).
