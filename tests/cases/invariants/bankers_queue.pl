% Queues of jobs, as two lists with their lengths. A job's result may be unbound. The invariant
% uses length/2 and maplist/2.
:- module(bankers_queue, [new/1, insert/3, peek/2, pop/3], [assertions, hiord]).
:- use_module(library(lists), [append/3, length/2, reverse/2]).
:- use_module(library(hiordlib), [maplist/2]).

:- hide q/4.

:- prop queue/1.
queue(q(NF, Front, NR, Rear)) :-
    NR =< NF,
    length(Front, NF),
    length(Rear, NR),
    maplist(job, Front),
    maplist(job, Rear).

:- prop job/1.
job(job(Id, _)) :- integer(Id).

:- pred new(Q) => queue(Q).
new(q(0, [], 0, [])).

:- pred peek(Q, J) : queue(Q) => job(J).
peek(q(_, [J|_], _, _), J).

:- pred insert(J, Q0, Q) : (job(J), queue(Q0)) => queue(Q).
insert(J, q(NF, Front, NR0, Rear), Q) :- NR is NR0 + 1, rotate(NF, Front, NR, [J|Rear], Q).

:- pred pop(Q0, J, Q) : queue(Q0) => (job(J), queue(Q)).
pop(q(NF0, [J|Front], NR, Rear), J, Q) :- NF is NF0 - 1, rotate(NF, Front, NR, Rear, Q).

rotate(NF, Front, NR, Rear, Q) :- NR =< NF, !, Q = q(NF, Front, NR, Rear).
rotate(NF, Front, NR, Rear, q(N, All, 0, [])) :-
    N is NF + NR,
    reverse(Rear, Back),
    append(Front, Back, All).
