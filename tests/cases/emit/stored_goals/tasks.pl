:- module(tasks, [task/1, run_tasks/0, each/1, describe/1], [dynamic]).

:- dynamic task/1.
:- meta_predicate task(goal), each(list(goal)), describe(goal).

run_tasks :- forall(task(Goal), Goal).

each([]).
each([Goal|Goals]) :- call(Goal), each(Goals).

describe(Goal) :- ( var(Goal) -> write(none), nl ; call(Goal) ).

say(_) :- write(the_wrong_module), nl.
