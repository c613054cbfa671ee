% Another module whose checks are of the types of seq, and which passes its callers' outputs on.
:- module(user_of_seq, [inspect/1, inspect_all/1, forward/3, forward_first/3],
          [assertions, hiord]).
:- use_module(seq).

:- pred inspect(S) : seq(S).
inspect(_).

:- pred inspect_all(Ss) : list(seq, Ss).
inspect_all(_).

:- meta_predicate forward(pred(2), ?, ?).
forward(G, S, T) :- map(G, S, T).

:- meta_predicate forward_first(pred(2), ?, ?).
forward_first(G, S, T) :- map_first(G, S, T).
