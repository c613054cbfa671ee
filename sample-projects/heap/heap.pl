% Priority queues of integers, as leftist heaps that know their size.
:- module(heap,
    [heap/1, heap_new/1, heap_insert/3, heap_lookup/2, heap_peek/2, heap_delete_min/3,
     heap_merge/3, heap_size/2, heap_to_list/2],
    [assertions, regtypes, nativeprops]).

:- hide sized/2, void/0, fork/4.

:- regtype heap/1.
heap(sized(Size, T)) :- int(Size), leftist(T).

:- regtype leftist/1 # "The rank of a node is the length of its right spine.".
leftist(void).
leftist(fork(Rank, K, L, R)) :- int(Rank), int(K), leftist(L), leftist(R).

:- pred heap_new(H) => heap(H).
heap_new(sized(0, void)).

:- pred heap_size(H, N) : heap(H) => int(N).
heap_size(sized(N, _), N).

:- pred heap_peek(H, K) : heap(H) => int(K) # "@var{K} is the least key.".
heap_peek(sized(_, fork(_, K, _, _)), K).

:- pred heap_insert(K, H0, H) : (int(K), heap(H0)) => heap(H).
heap_insert(K, sized(N0, T0), sized(N, T)) :-
    N is N0 + 1,
    meld(T0, fork(1, K, void, void), T).

:- pred heap_delete_min(H0, K, H) : heap(H0) => (int(K), heap(H)) # "Fails on an empty heap.".
heap_delete_min(sized(N0, fork(_, K, L, R)), K, sized(N, T)) :-
    N is N0 - 1,
    meld(L, R, T).

:- pred heap_merge(H1, H2, H) : (heap(H1), heap(H2)) => heap(H).
heap_merge(sized(N1, T1), sized(N2, T2), sized(N, T)) :-
    N is N1 + N2,
    meld(T1, T2, T).

:- pred heap_lookup(K, H) : (int(K), heap(H)) # "@var{K} is in @var{H}.".
heap_lookup(K, sized(_, T)) :- holds(T, K).

:- pred heap_to_list(H, Ks) : heap(H) => list(int, Ks) # "The keys in ascending order.".
heap_to_list(sized(_, T), Ks) :- drain(T, Ks).

:- pred meld(T1, T2, T) : (leftist(T1), leftist(T2)) => leftist(T).
meld(void, T2, T) :- !, T = T2.
meld(T1, void, T) :- !, T = T1.
meld(T1, T2, T) :-
    T1 = fork(_, K1, L1, R1),
    T2 = fork(_, K2, L2, R2),
    (   K1 =< K2
    ->  meld(R1, T2, R), join(K1, L1, R, T)
    ;   meld(T1, R2, R), join(K2, L2, R, T)
    ).

:- pred join(K, A, B, T) : (int(K), leftist(A), leftist(B)) => leftist(T)
    # "Puts the child of lower rank on the right.".
join(K, A, B, T) :-
    rank(A, RankA),
    rank(B, RankB),
    (   RankA >= RankB
    ->  Rank is RankB + 1, T = fork(Rank, K, A, B)
    ;   Rank is RankA + 1, T = fork(Rank, K, B, A)
    ).

:- pred rank(T, Rank) : leftist(T) => int(Rank).
rank(void, 0).
rank(fork(Rank, _, _, _), Rank).

:- pred holds(T, K) : (leftist(T), int(K)).
holds(fork(_, Least, L, R), K) :-
    (   K =:= Least -> true
    ;   K > Least, ( holds(L, K) -> true ; holds(R, K) )
    ).

:- pred drain(T, Ks) : leftist(T) => list(int, Ks).
drain(void, []).
drain(fork(_, K, L, R), [K|Ks]) :- meld(L, R, T), drain(T, Ks).

% Tests

filled([], H) :- heap_new(H).
filled([K|Ks], H) :- filled(Ks, H0), heap_insert(K, H0, H).

:- test heap_to_list(H, Ks) : filled([3, 1, 4, 1, 5], H) => (Ks = [1, 1, 3, 4, 5]) + not_fails.
:- test heap_merge(H1, H2, H) : (filled([4, 9], H1), filled([7, 2, 8], H2))
    => (heap_peek(H, 2), heap_size(H, 5)) + not_fails.
:- test heap_delete_min(H, _, _) : heap_new(H) + fails.

% The full invariants are off, unless the next line is uncommented.
% :- compilation_fact(invariants).
:- if(defined(invariants)).
:- include(invariants).
:- endif.
