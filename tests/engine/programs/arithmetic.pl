:- module(_, [main/0]).
:- include(harness).

% The instructions against the general evaluator.
case(Name, forall((edge(X), edge(Y)), agree(Name, X, Y))) :- member(Name, [+, -, *, /, //, div, mod, rem, /\, \/, #, min, max]).
case(Name, forall((edge(X), member(Y, [-1, 0, 1, 59, 60, 63, 64, 126, 127, 128])), agree(Name, X, Y))) :- member(Name, [<<, >>]).
case(signs, forall(edge(X), (A is -X, B is abs(X), evaluated(-X, A), evaluated(abs(X), B)))).
case(bits_and_sign, forall((edge(X), integer(X)),
    (A is \X, B is sign(X), evaluated(\X, A), evaluated(sign(X), B)))).
case(orders, forall((edge(X), edge(Y), integer(X), integer(Y)),
    ( evaluated(sign(X - Y), -1) -> below(X, Y), X @< Y ; \+ below(X, Y), \+ X @< Y ))).
case(common_divisors, (evaluated(gcd(-12, 18), 6), evaluated(gcd(0, -5), 5),
    evaluated(gcd(-(2^63), 0), 9223372036854775808))).
case(equal_integers_are_one_term, (A is 2^60 + 1, B is A - 2, C is 2^60 - 1, B == C, B = C)).
case(floats_precede_integers, (sort([1, 2.5, 100000000000000000000, -100000000000000000000], L),
    L == [2.5, -100000000000000000000, 1, 100000000000000000000])).
case(nan_is_unordered, (X is 0.0 / 0.0, \+ below(X, 1), \+ below(1, X), X =\= X)).
case(an_operand_may_be_an_expression, (compiled(+, 2 * 3, [4], X), X == 10)).
case(a_cyclic_expression, (X = 1 + X, raises(evaluated(X, _), type_error(acyclic_term, _)))).

% Around one word and two, and long enough for a carry to cross a group of words.
edge(X) :-
    member(E, [0, 1, 7, 2.5, 2^30, 2^60 - 1, 2^60, 2^63 - 1, 2^63, 2^64 - 1, 2^64, 2^127 - 1, 2^127,
        2^128 - 1, 2^512 - 1, 2^1088 - 1, 2^1088, 3^700, 3^700 + 1, 3^702 - 1, 5 * 3^705 + 3^700 // 2, 7^380]),
    ( evaluated(E, X) ; evaluated(-E, X) ).

agree(Name, X, Y) :-
    Expression =.. [Name, X, Y],
    catch(compiled(Name, X, Y, Fast), error(Fast, _), true),
    catch(evaluated(Expression, General), error(General, _), true),
    Fast == General.

evaluated(Expression, Value) :- Value is Expression.

below(X, Y) :- X < Y.

compiled(+, X, Y, Z) :- Z is X + Y.
compiled(-, X, Y, Z) :- Z is X - Y.
compiled(*, X, Y, Z) :- Z is X * Y.
compiled(/, X, Y, Z) :- Z is X / Y.
compiled(div, X, Y, Z) :- Z is X div Y.
compiled(//, X, Y, Z) :- Z is X // Y.
compiled(mod, X, Y, Z) :- Z is X mod Y.
compiled(rem, X, Y, Z) :- Z is X rem Y.
compiled(/\, X, Y, Z) :- Z is X /\ Y.
compiled(\/, X, Y, Z) :- Z is X \/ Y.
compiled(#, X, Y, Z) :- Z is X # Y.
compiled(min, X, Y, Z) :- Z is min(X, Y).
compiled(max, X, Y, Z) :- Z is max(X, Y).
compiled(<<, X, Y, Z) :- Z is X << Y.
compiled(>>, X, Y, Z) :- Z is X >> Y.
