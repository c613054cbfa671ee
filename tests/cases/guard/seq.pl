% Each export with a closure or a signal lets other code run while its output has a hole.
:- module(seq, [seq/1, range/2, probe/1, push/3, map/3, map_first/3, split/4, halves/3, noisy/2,
                checked/2], [assertions, regtypes, hiord]).
:- hide nil/0, cons/2.

:- regtype seq/1.
seq(nil).
seq(cons(_, S)) :- seq(S).

:- pred range(N, S) : int(N) => seq(S).
range(N, S) :- range(N, nil, S).

range(N, S0, S) :- ( N > 0 -> M is N - 1, range(M, cons(N, S0), S) ; S = S0 ).

:- pred probe(S) : seq(S).
probe(_).

:- pred push(_, S, T) : seq(S) => seq(T).
push(X, S, cons(X, S)).

:- meta_predicate map(pred(2), ?, ?).
:- pred map(_, S, T) : seq(S) => seq(T).
map(G, S, T) :- map_(S, G, T).

map_(nil, _, nil).
map_(cons(X, S), G, cons(Y, T)) :- call(G, X, Y), map_(S, G, T).

:- meta_predicate map_first(pred(2), ?, ?).
:- pred map_first(_, S, T) : seq(S) => seq(T).
map_first(G, cons(X, S), cons(Y, T)) :- call(G, X, Y), T = S.

:- meta_predicate split(pred(1), ?, ?, ?).
:- pred split(_, S, Yes, No) : seq(S) => (seq(Yes), seq(No)).
split(G, S, Yes, No) :- split_(S, G, Yes, No).

split_(nil, _, nil, nil).
split_(cons(X, S), G, Yes, No) :-
    (   call(G, X)
    ->  Yes = cons(X, Rest), split_(S, G, Rest, No)
    ;   No = cons(X, Rest), split_(S, G, Yes, Rest)
    ).

:- regtype seq_pair/1.
seq_pair(A-B) :- seq(A), seq(B).

:- meta_predicate halves(pred(1), ?, ?).
:- pred halves(_, S, Pair) : seq(S) => seq_pair(Pair).
halves(G, S, Yes-No) :- split_(S, G, Yes, No).

% It has no assertion, so its only wrapper is the guard's.
noisy(N, cons(N, S)) :- send_signal(step, _), S = nil.

:- pred checked(S, T) : seq(S) => seq(T).
checked(S, T) :- checked_(S, T).

checked_(nil, nil).
checked_(cons(X, S), cons(Y, T)) :- ( integer(X) -> Y = X, checked_(S, T) ; throw(bad(X)) ).
