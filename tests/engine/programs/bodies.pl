:- module(_, [main/0]).
:- use_module(library(lists)).
:- use_module(engine(runtime_control)).
:- include(harness).

:- dynamic rule/1, trace/1.

case(interpreted_and_compiled_bodies_agree(Body), agrees(Body)) :- body(Body).
case(random_bodies_agree(Body), agrees(Body)) :-
    between(1, 150, Seed), Start is Seed * 7919, random_body(4, _-_, Body, Start, _).
case(a_late_cut_is_opaque_in_a_large_body, (
    padded((Cut = !, member(X, [1, 2])), Cut, Body), answers(X, Body, [1, 2]))).
case(a_cut_reaches_across_a_large_body, (padded(member(X, [1, 2]), !, Body), answers(X, Body, [1]))).
case(a_large_body_is_checked_before_it_runs, (padded(fail, 3, Body), raises(Body, type_error(callable, _)))).
case(a_large_rule, (
    padded(member(X, [1, 2, 3]), (X > 1, !), Body), retractall(rule(_)), assertz((rule(X) :- Body)), assertz(rule(0)),
    forall(between(1, 40, _), answers(Y, rule(Y), [2])))).
case(a_cyclic_body, (Body = (retract(trace(X)), ( X == last -> true ; Body )),
    retractall(trace(_)), assertz(trace(last)), once(Body))).
case(code_lasts_while_a_frame_or_a_choice_point_needs_it, (
    retractall(rule(_)),
    assertz((rule(X) :- member(N, [1, 2, 3]), note(N), ( note(N), X = N ; note(N), X is -N ))),
    forall(between(1, 40, _), rule(_)),
    answers(X, (rule(X), retractall(rule(_)), garbage_collect, note(X)), [1, -1, 2, -2, 3, -3]))).

note(_).

body((Cut = !, member(_, [1, 2]), Cut)).
body((If = (true -> fail), ( If ; true ))).
body((member(X, [1, 2, 3]), \+ X = 1, !)).
body((member(X, [1, 2, 3]), ( X > 1, ! -> true ; fail ))).
body(if(member(X, [1, 2]), note(X), X = none)).
body(if((member(X, [1, 2]), !), true, X = none)).
body((true, _ + 1 < 2)).
body((true, \+ 1 / 0 < 2)).
body((true, _ is _ + 1 // 0)).
body((E = 1 // 0, E < 2)).
body((X is 2 * 3 + max(1, 2.0), X - 1 =:= -(-7))).
body((true, missing(1))).
body((Goal = 3, Goal)).
body((true, \+ (fail, 1))).
body((findall(X, member(X, [a, b]), _), catch(throw(t), t, true))).

% The body gives the same results before and after it is hot, both as a goal and in a rule.
agrees(Goal) :-
    Body = (true, Goal),
    term_variables(Body, Variables),
    results(Variables, Body, First),
    forall(between(1, 40, _), ( results(Variables, Body, Again), Again == First )),
    retractall(rule(_)), assertz((rule(Variables) :- Body)),
    forall(between(1, 40, _), ( results(Values, rule(Values), Again), Again == First )).

% Each answer, whether it left a choice point, and the error after the last one.
results(Template, Goal, Results) :-
    findall(Result, catch((call_det(Goal, Det), Result = Template-Det), Ball, Result = Ball), Results),
    numbervars(Results, 0, _).

padded(First, Last, (First, Rest)) :- length(Padding, 300), after_trues(Padding, Last, Rest).

after_trues([], Last, Last).
after_trues([_|Padding], Last, (true, Rest)) :- after_trues(Padding, Last, Rest).

random_body(Depth, X-Y, Body, Seed0, Seed) :-
    Seed1 is (Seed0 * 1103515245 + 12345) mod 2147483648,
    (   Depth > 0, (Seed1 >> 20) mod 4 > 0
    ->  N is (Seed1 >> 8) mod 8 + 1,
        arg(N, t((A, B), (A, B), (A, B), (A ; B), (A -> B ; C), (A -> B), if(A, B, C), \+ A), Body),
        Less is Depth - 1,
        random_body(Less, X-Y, A, Seed1, Seed2), random_body(Less, X-Y, B, Seed2, Seed3),
        random_body(Less, X-Y, C, Seed3, Seed)
    ;   N is (Seed1 >> 8) mod 11 + 1, Seed = Seed1,
        arg(N, t(true, fail, !, member(X, [1, 2]), member(Y, [0, 2]), X = 1, X == Y, var(X), nonvar(Y),
                 X + 1 > Y, Y is 4 // X - X), Body)
    ).
