% What `ciaobuild test` puts in scope for every test.
:- module(unittest_props, [
    near/3, try_sols/2, generate_from_calls_n/2, timeout/2, setup/2, cleanup/2, user_error/2,
    test_command/1, bound_random/3, float_random/1, exp_float_random/1, exp_float_random_extended/1
], [assertions]).

:- use_module(library(random), [random/1, random/3]).

% The terms are equal except that corresponding numbers may differ by at most Epsilon times their
% mean magnitude. If one of the two is 0, Epsilon bounds the difference itself.
:- prop near/3.
near(A, B, Epsilon) :-
    nonvar(A),
    nonvar(B),
    (   A == B -> true
    ;   number(A), number(B) -> scale(A, B, Scale), abs(A - B) / Scale =< Epsilon
    ;   compound(A), A =.. [Name|As], B =.. [Name|Bs], all_near(As, Bs, Epsilon)
    ).

scale(A, B, Scale) :- ( ( A =:= 0 ; B =:= 0 ) -> Scale = 1 ; Scale is (abs(A) + abs(B)) / 2 ).

all_near([], [], _).
all_near([A|As], [B|Bs], Epsilon) :- near(A, B, Epsilon), all_near(As, Bs, Epsilon).

% Properties for the + field of a test. Called as goals, they just run their goal argument.
:- prop test_command/1.
:- meta_predicate test_command(goal).
test_command(Goal) :- call(Goal).
:- prop try_sols/2.
:- meta_predicate try_sols(goal, ?).
try_sols(Goal, _) :- call(Goal).
:- prop generate_from_calls_n/2.
:- meta_predicate generate_from_calls_n(goal, ?).
generate_from_calls_n(Goal, _) :- call(Goal).
:- prop timeout/2.
:- meta_predicate timeout(goal, ?).
timeout(Goal, _) :- call(Goal).
:- prop setup/2.
:- meta_predicate setup(goal, goal).
setup(Goal, Setup) :- call(Setup), call(Goal).
:- prop cleanup/2.
:- meta_predicate cleanup(goal, goal).
cleanup(Goal, Cleanup) :- call(Goal), call(Cleanup).
:- prop user_error/2.
:- meta_predicate user_error(goal, ?).
user_error(Goal, _) :- call(Goal).

% Random inputs, for the precondition of a test.
:- prop bound_random/3.
bound_random(Low, High, Number) :- random(Low, High, Number).
:- prop float_random/1.
float_random(Float) :- random(Float).

% A float of either sign and of any magnitude.
:- prop exp_float_random/1.
exp_float_random(Float) :-
    random(-323.0, 308.0, Exponent),
    random(-1.0, 1.0, Sign),
    Float is copysign(10 ** Exponent, Sign).

% Half of the time an infinity, a zero or NaN, and otherwise a float of any magnitude.
:- prop exp_float_random_extended/1.
exp_float_random_extended(Float) :-
    random(1, 10, Index),
    (   arg(Index, special(0.Inf, -0.Inf, 0.0, -0.0, 0.Nan), Special) -> Float = Special
    ;   exp_float_random(Float)
    ).
