% What `ciaobuild test` puts in scope for every test.
:- module(unittest_props, [
    near/3, try_sols/2, generate_from_calls_n/2, timeout/2, setup/2, cleanup/2, user_error/2
], [assertions]).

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
