% Each export lets an ill-formed box out, inside a goal that is stored or bound late.
:- module(store, [side/2, hook/1, by_fact/0, by_rule/0, by_call/1, by_output/1, by_pattern/1],
          [assertions, regtypes, dynamic, hiord]).

:- hide box/1, crate/1, bag/1, tin/1, jar/1.

:- regtype box/1.
box(box(N)) :- int(N).
box(crate(N)) :- int(N).
box(bag(N)) :- int(N).
box(tin(N)) :- int(N).
box(jar(N)) :- int(N).

:- pred side(Box, _) : box(Box).
side(_, measured).

:- dynamic hook/1, pass/2.
:- meta_predicate hook(pred(1)), pass(pred(1), ?), by_output(pred(1)), by_pattern(pred(1)).

by_fact :- Fact = hook(fact_gives), assertz(Fact).
by_rule :- assertz((hook(rule_gives) :- true, true)).

pass(Goal, Goal).
by_call(Closure) :- Goal = pass(call_gives), call(Goal, Closure).

by_output(Goal) :- var(Goal), Goal = output_gives.
by_pattern(pattern_gives).

fact_gives(box(bad)).
rule_gives(crate(bad)).
call_gives(bag(bad)).
output_gives(tin(bad)).
pattern_gives(jar(bad)).
