% Type checks against the same types written as plain predicates, on random terms. Each term is
% checked against every type, and so are its parts afterwards, which shows a mark set in error.
:- module(_, [main/0], [assertions, regtypes, classic]).
:- include(harness).
:- hide leaf/0, node/3, link/2.

:- regtype ints/1, atoms/1, mixed/1.
ints(leaf).
ints(node(L, K, R)) :- ints(L), int(K), ints(R).
ints(link(K, T)) :- int(K), ints(T).

atoms(leaf).
atoms(node(L, K, R)) :- atoms(L), atm(K), atoms(R).
atoms(link(K, T)) :- nnegint(K), atoms(T).

mixed(leaf).
mixed(1).
mixed([T|Ts]) :- ints(T), mixed(Ts).
mixed(open(T, K)) :- mixed(T), gnd(K).
mixed(node(L, K, R)) :- mixed(L), int(K), ints(R).
mixed(node(L, K, R)) :- atoms(L), atm(K), mixed(R).

plain(_, T) :- var(T), !, fail.
plain(_, leaf).
plain(ints, node(L, K, R)) :- plain(ints, L), integer(K), plain(ints, R).
plain(ints, link(K, T)) :- integer(K), plain(ints, T).
plain(atoms, node(L, K, R)) :- plain(atoms, L), atom(K), plain(atoms, R).
plain(atoms, link(K, T)) :- integer(K), K >= 0, plain(atoms, T).
plain(mixed, 1).
plain(mixed, [T|Ts]) :- plain(ints, T), plain(mixed, Ts).
plain(mixed, open(T, K)) :- plain(mixed, T), ground(K).
plain(mixed, node(L, K, R)) :- plain(mixed, L), integer(K), plain(ints, R).
plain(mixed, node(L, K, R)) :- plain(atoms, L), atom(K), plain(mixed, R).

checked(ints, T) :- check(ints(T)).
checked(atoms, T) :- check(atoms(T)).
checked(mixed, T) :- check(mixed(T)).

case(Type, (verdicts(Type, 1, 400, Verdicts), msort(Verdicts, Sorted), Sorted = [no|_], last(Sorted, yes))) :-
    member(Type, [ints, atoms, mixed]).
case(deep_on_the_left, (spine(1000, leaf, T), agrees(ints, T, yes), agrees(atoms, T, no))).
case(wrong_deep_down, (spine(1000, oops, T), agrees(ints, T, no), agrees(ints, T, no))).
case(a_cycle, (T = node(link(1, leaf), 2, link(3, T)), verdict(ints, T, no))).

spine(0, T, T) :- !.
spine(N, End, node(T, N, link(N, leaf))) :- M is N - 1, spine(M, End, T).

verdicts(_, _, 0, []) :- !.
verdicts(Type, Seed, Count, [Verdict|Verdicts]) :-
    tree(4, T, Seed, Next),
    agrees(Type, T, Verdict),
    all_agree(T),
    Left is Count - 1,
    verdicts(Type, Next, Left, Verdicts).

all_agree(T) :-
    agrees(mixed, T, _), agrees(atoms, T, _), agrees(ints, T, _),
    (   var(T) -> true
    ;   ( T = node(A, _, B) ; T = link(A, B) ; T = [A|B] ; T = open(A, B) )
    ->  all_agree(A), all_agree(B)
    ;   true
    ).

agrees(Type, T, Verdict) :-
    ( plain(Type, T) -> Verdict = yes ; Verdict = no ),
    verdict(Type, T, Verdict).

verdict(Type, T, Verdict) :-
    catch((checked(Type, T), Found = yes), error(assertion_violation(_, _, _), _), Found = no),
    Found == Verdict.

tree(0, leaf) --> !.
tree(Depth, T) -->
    { Below is Depth - 1 },
    one_of([leaf, leaf, node(A, K, B), node(A, K, B), node(A, K, A), link(K, A), link(K, A), Odd], T),
    one_of([[A|B], [A|B], open(A, K), open(A, K), 1, _], Odd),
    one_of([0, 1, 2, 3, 4, 5, -1, 100000000000000000000, a, b, f(a), _], K),
    tree(Below, A),
    tree(Below, B).

one_of(Items, Item, Seed, Next) :-
    Next is Seed * 48271 mod 2147483647,
    length(Items, Count),
    Place is Next mod Count + 1,
    nth(Place, Items, Item).
