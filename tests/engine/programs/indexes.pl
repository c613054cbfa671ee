:- module(_, [main/0]).
:- use_module(library(lists)).
:- include(harness).

:- dynamic entry/2.

case(searches_agree_with_a_list(Seed), (retractall(entry(_, _)), churn(500, Seed, []))) :-
    member(Seed, [1, 2, 3]).
case(cyclic_keys, (
    fill(K, I, K = f(K, g(I))), Key = f(f(Key, g(70)), g(70)),
    answers(N, entry(Key, N), [70]), Other = f(Other, g(none)), \+ entry(Other, _))).
case(keys_that_share_their_subterms, (
    doubled(40, Tree), fill(f(Tree, I), I, true), answers(N, entry(f(Tree, 70), N), [70]))).
case(the_last_deep_match_leaves_no_choice, (fill(p(_, I), I, true), leaves_no_choice(entry(p(a, 3), _)))).
case(a_deep_search_still_sees_erased_clauses, (
    fill(p(I, K), I, K is I mod 40),
    answers(N, (entry(p(_, 1), N), retractall(entry(_, _)), assertz(entry(p(0, 1), 0))), [1, 41, 81]))).
case(a_float_is_not_its_integer, (
    fill(p(I, K), I, K is float(I)), \+ entry(p(_, 70), _), answers(N, entry(p(_, 70.0), N), [70]))).

fill(Key, I, Goal) :-
    retractall(entry(_, _)),
    forall(between(1, 100, I), (call(Goal), assertz(entry(Key, I)))).

doubled(0, leaf) :- !.
doubled(N, t(T, T)) :- M is N - 1, doubled(M, T).

% Random changes beside a list of what is there. Each is made during a search that must not notice.
churn(0, _, _) :- !.
churn(N, Seed0, Model0) :-
    key(New, Seed0, Seed1), key(Wanted, Seed1, Seed2), random(8, Change, Seed2, Seed),
    findall(I, member(Wanted-I, Model0), Numbers),
    (   Numbers = [First|_]
    ->  last(Numbers, Last),
        answers(I, (entry(Wanted, I), (I == First -> change(Change, New-N, Last) ; true)), Numbers)
    ;   \+ entry(Wanted, _), change(Change, New-N, none), Last = none
    ),
    changed(Change, New-N, Last, Model0, Model),
    M is N - 1,
    churn(M, Seed, Model).

change(0, _, Last) :- !, retractall(entry(_, Last)).
change(1, Key-_, _) :- !, \+ \+ ( retract(entry(Key, _)) -> true ; true ).
change(2, Key-N, _) :- !, asserta(entry(Key, N)).
change(_, Key-N, _) :- assertz(entry(Key, N)).

changed(0, _, Last, Old, New) :- !, ( select(_-Last, Old, New) -> true ; New = Old ).
changed(1, Key-_, _, Old, New) :- !, ( select(Entry, Old, New), \+ Entry \= Key-_ -> true ; New = Old ).
changed(2, Entry, _, Old, [Entry|Old]) :- !.
changed(_, Entry, _, Old, New) :- append(Old, [Entry], New).

% Each key has a variable before its parts, so that no hash index tells it from the others.
key(k(_, [A, B], C), Seed0, Seed) :- part(A, Seed0, Seed1), part(B, Seed1, Seed2), part(C, Seed2, Seed).

part(Part, Seed0, Seed) :-
    random(11, Kind, Seed0, Seed1),
    (   Kind < 8
    ->  Big is Kind << 64 + 1 << 128, N is Kind + 1, Seed = Seed1,
        arg(N, parts(_, a, b, 1, 2.5, Big, Big, []), Part)
    ;   Kind < 10 -> Part = f(Inner), part(Inner, Seed1, Seed)
    ;   Part = [Head|Tail], part(Head, Seed1, Seed2), part(Tail, Seed2, Seed)
    ).

random(Limit, Value, Seed0, Seed) :-
    Seed is (Seed0 * 1103515245 + 12345) mod 2147483648, Value is (Seed >> 12) mod Limit.
