:- module(_, [main/0]).
:- include(harness).
:- use_module(registry).

% Without the registry's meta_predicate declaration.
:- multifile plugin/1.
plugin(secret).

case(called_as_written, (absent(run_now(secret)), run_now(mine))).
case(called_with_added_arguments, (P = run_now, absent(call(P, secret)), call(P, mine))).
case(called_in_a_computed_body, (G = (true, run_now(secret)), absent(G))).
case(called_in_an_asserted_body, (assertz((attack :- run_now(secret))), absent(attack))).
case(called_and_bound_later, (assertz((job(G) :- G = secret)), absent(run_jobs), clear)).
case(asserted_as_computed, (F =.. [job, secret], assertz(F), absent(run_jobs), clear)).
case(asserted_as_a_rule, (assertz((job(secret) :- true, true)), absent(run_jobs), clear)).
case(aliased_to_a_plain_argument, (assertz(keyed(X, X)), absent(run_keyed(secret)), absent(take_keyed(secret)))).
case(added_without_the_declaration, absent(run_plugins)).
case(own_goals_run, (F = job(mine), assertz(F), stores_mine, run_jobs, clear)).
case(written_and_computed_goals_match, (stores_mine, F = job(mine), F, retract(F), \+ job(_))).
case(a_stored_goal_comes_back, (stores_mine, job(G), call(G), clear)).
case(bound_by_an_earlier_goal, (both(G = mine, G), absent(both(H = secret, H)))).
case(an_unbound_goal_is_seen_unbound, (kind(_, unbound), kind(true, trivial), kind(mine, other))).
case(an_unbound_goal_stays_unbound, (kind(G, _), var(G))).
case(a_goal_as_output, (default(G), call(G))).
case(the_callee_cannot_name_the_callers_predicates, absent(bind_then_run(_, mine))).

absent(Goal) :- raises(Goal, existence_error(procedure, _)).

clear :- retractall(job(_)).
stores_mine :- assertz(job(mine)).
mine.
