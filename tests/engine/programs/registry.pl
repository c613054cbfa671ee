% A library that runs the goals that it is given, which must never name its private predicates.
:- module(registry, [
    job/1, keyed/2, run_now/1, run_jobs/0, run_keyed/1, take_keyed/1, run_plugins/0,
    both/2, default/1, bind_then_run/2, kind/2
], [hiord, dynamic, datafacts]).

:- dynamic job/1, keyed/2, run_now/1.
:- meta_predicate job(goal), keyed(?, goal), run_now(goal).

run_now(Goal) :- call(Goal).

run_jobs :- forall(job(Goal), Goal).
run_keyed(Key) :- keyed(Key, Goal), call(Goal).
take_keyed(Key) :- retract(keyed(Key, Goal)), call(Goal).

:- multifile plugin/1.
:- meta_predicate plugin(goal).
run_plugins :- forall(plugin(Goal), Goal).

:- meta_predicate both(goal, goal), default(goal), bind_then_run(goal, ?), kind(goal, ?).
both(First, Second) :- call(First), call(Second).

default(Goal) :- ( var(Goal) -> Goal = fallback ; true ).

% Chooses the goal that its caller left open, and runs it.
bind_then_run(Goal, Name) :- choose(Goal, Name), call(Goal).

:- meta_predicate choose(goal, ?).
choose(Goal, Name) :- var(Goal), Goal = Name.

kind(Goal, unbound) :- var(Goal), !.
kind(true, trivial) :- !.
kind(_, other).

fallback.
secret :- throw(reached_private_predicate).
