% Taking some of the answers of a goal.
:- module(solution_sequences, [limit/2, offset/2, call_nth/2], [assertions]).
:- use_module(library(error)).

% The first Count answers. Count may be infinite.
:- pred limit(Count, Goal) : (gnd(Count), cgoal(Goal)).
:- meta_predicate limit(?, goal).
limit(Count, Goal) :-
    (   Count == infinite -> call(Goal)
    ;   Count > 0, numbered(Goal, Nth), ( Nth >= Count -> ! ; true )
    ).

% The answers after the first Count.
:- pred offset(Count, Goal) : (gnd(Count), cgoal(Goal)).
:- meta_predicate offset(?, goal).
offset(Count, Goal) :-
    ( Count < 0 -> domain_error(not_less_than_zero, Count) ; numbered(Goal, Nth), Nth > Count ).

% Nth is the number of the answer, from 1.
:- pred call_nth(Goal, Nth) : (cgoal(Goal), (int(Nth) ; var(Nth))) => int(Nth).
:- meta_predicate call_nth(goal, ?).
call_nth(Goal, Nth) :-
    (   var(Nth) -> numbered(Goal, Nth)
    ;   \+ integer(Nth) -> type_error(integer, Nth)
    ;   Nth < 1 -> domain_error(not_less_than_one, Nth)
    ;   numbered(Goal, Nth) -> true
    ).

numbered(Goal, Nth) :- '$new_counter'(Counter), call(Goal), '$bump_counter'(Counter, Nth).
