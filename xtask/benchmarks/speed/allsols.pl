% findall/3, setof/3, bagof/3 and sorting.
main :- ( between(1, 24, _), round(_), fail ; round(Result), write(Result), nl ).

round(Distinct-Groups-First) :-
    findall(K-p(X, Y), pair(X, Y, K), Pairs),
    keysort(Pairs, [First|_]),
    findall(K, pair(_, _, K), Keys), sort(Keys, Sorted), length(Sorted, Distinct),
    findall(K, setof(X, Y^pair(X, Y, K), _), Ks), length(Ks, Groups).

pair(X, Y, K) :- between(1, 120, X), between(1, 100, Y), K is (X * 37 + Y * Y * 11) mod 1009.
