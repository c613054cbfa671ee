% Properties of variables and their sharing, and properties of computations.
:- module(native_props, [
    nonground/1, indep/1, indep/2, linear/1, ivar/1, covered/2, mshare/1, mshare/2, compat/1,
    instance/1, size/2, size/3, size/4, size_lb/2, size_ub/2, size_o/2, rsize/2, constraint/1,
    tau/1, clique/1, clique_1/1, det/1, semidet/1, multi/1, nondet/1, is_det/1, non_det/1,
    possibly_nondet/1, not_fails/1, possibly_fails/1, succeeds/1, mut_exclusive/1,
    not_mut_exclusive/1, possibly_not_mut_exclusive/1, covered/1, not_covered/1,
    possibly_not_covered/1, no_choicepoints/1, leaves_choicepoints/1, num_solutions/2,
    solutions/2, relations/2, cardinality/3, finite_solutions/1, terminates/1, exception/1,
    exception/2, no_exception/1, no_exception/2, possible_exceptions/2, signal/1, signal/2,
    no_signal/1, no_signal/2, possible_signals/2, user_output/2, sideff_pure/1, sideff_soft/1,
    sideff_hard/1, steps/2, steps_lb/2, steps_ub/2, steps_o/2, size_metric/3, size_metric/4,
    cost/4, costb/4, entry_point_name/2, test_type/2,
    cost_expression/1
], [assertions]).

:- prop nonground/1.
nonground(Term) :- \+ ground(Term).

% The two terms have no variable in common.
:- prop indep/2.
indep(Left, Right) :-
    term_variables(Left, Variables),
    '$bag_witness'(Left, Right, _, Own),
    Own == Variables.

% In each two-element list [X, Y], X and Y have no variable in common.
:- prop indep/1.
indep([]).
indep([[Left, Right]|Pairs]) :- indep(Left, Right), indep(Pairs).

% No variable occurs twice.
:- prop linear/1.
linear(Term) :- '$singletons'(Term, Once), term_variables(Term, All), Once == All.

% The term is unbound. In an assertion it also says that no other argument holds the variable.
:- prop ivar/1.
ivar(Term) :- var(Term).

% Every variable of Term occurs in Cover.
:- prop covered/2.
covered(Term, Cover) :- '$bag_witness'(Term, Cover, _, []).

% For each variable, the terms that hold it make up one of the Sets.
:- prop mshare/1.
mshare(Sets) :- terms_of(Sets, Terms), mshare(Terms, Sets).

:- prop mshare/2.
mshare(Terms, Sets) :-
    term_variables(Terms, Variables),
    \+ ( member(Variable, Variables),
         holders(Terms, Variable, Holders),
         sort(Holders, Sharing),
         \+ ( member(Set, Sets), sort(Set, Sorted), Sorted == Sharing ) ).

terms_of([], []).
terms_of([[]|Sets], Terms) :- terms_of(Sets, Terms).
terms_of([[Term|Set]|Sets], [Term|Terms]) :- terms_of([Set|Sets], Terms).

holders([], _, []).
holders([Term|Terms], Variable, Holders) :-
    ( covered(Variable, Term) -> Holders = [Term|Rest] ; Holders = Rest ),
    holders(Terms, Variable, Rest).

% The goal could succeed.
:- prop compat/1.
:- meta_predicate compat(goal).
compat(Goal) :- \+ \+ Goal.

% The goal succeeds and binds nothing.
:- prop instance/1.
:- meta_predicate instance(goal).
instance(Goal) :-
    term_variables(Goal, Variables),
    \+ \+ ( Goal, term_variables(Variables, After), After == Variables ).

% Notes for analysers of size, constraints and sharing. They hold of every term.
:- prop cost_expression/1.
cost_expression(_).
:- prop size/2.
size(_, _).
:- prop size/3.
size(_, _, _).
:- prop size/4.
size(_, _, _, _).
:- prop size_lb/2.
size_lb(_, _).
:- prop size_ub/2.
size_ub(_, _).
:- prop size_o/2.
size_o(_, _).
:- prop rsize/2.
rsize(_, _).
:- prop constraint/1.
constraint(_).
:- prop tau/1.
tau(_).
:- prop clique/1.
clique(_).
:- prop clique_1/1.
clique_1(_).

% Properties of a computation, for the + field of an assertion. As goals they run that computation.
:- prop det/1.
:- meta_predicate det(goal).
det(Goal) :- call(Goal).
:- prop semidet/1.
:- meta_predicate semidet(goal).
semidet(Goal) :- call(Goal).
:- prop multi/1.
:- meta_predicate multi(goal).
multi(Goal) :- call(Goal).
:- prop nondet/1.
:- meta_predicate nondet(goal).
nondet(Goal) :- call(Goal).
:- prop is_det/1.
:- meta_predicate is_det(goal).
is_det(Goal) :- call(Goal).
:- prop non_det/1.
:- meta_predicate non_det(goal).
non_det(Goal) :- call(Goal).
:- prop possibly_nondet/1.
:- meta_predicate possibly_nondet(goal).
possibly_nondet(Goal) :- call(Goal).
:- prop not_fails/1.
:- meta_predicate not_fails(goal).
not_fails(Goal) :- call(Goal).
:- prop possibly_fails/1.
:- meta_predicate possibly_fails(goal).
possibly_fails(Goal) :- call(Goal).
:- prop succeeds/1.
:- meta_predicate succeeds(goal).
succeeds(Goal) :- call(Goal).
:- prop mut_exclusive/1.
:- meta_predicate mut_exclusive(goal).
mut_exclusive(Goal) :- call(Goal).
:- prop not_mut_exclusive/1.
:- meta_predicate not_mut_exclusive(goal).
not_mut_exclusive(Goal) :- call(Goal).
:- prop possibly_not_mut_exclusive/1.
:- meta_predicate possibly_not_mut_exclusive(goal).
possibly_not_mut_exclusive(Goal) :- call(Goal).
:- prop covered/1.
:- meta_predicate covered(goal).
covered(Goal) :- call(Goal).
:- prop not_covered/1.
:- meta_predicate not_covered(goal).
not_covered(Goal) :- call(Goal).
:- prop possibly_not_covered/1.
:- meta_predicate possibly_not_covered(goal).
possibly_not_covered(Goal) :- call(Goal).
:- prop no_choicepoints/1.
:- meta_predicate no_choicepoints(goal).
no_choicepoints(Goal) :- call(Goal).
:- prop leaves_choicepoints/1.
:- meta_predicate leaves_choicepoints(goal).
leaves_choicepoints(Goal) :- call(Goal).
:- prop num_solutions/2.
:- meta_predicate num_solutions(goal, ?).
num_solutions(Goal, _) :- call(Goal).
:- prop solutions/2.
:- meta_predicate solutions(goal, ?).
solutions(Goal, _) :- call(Goal).
:- prop relations/2.
:- meta_predicate relations(goal, ?).
relations(Goal, _) :- call(Goal).
:- prop cardinality/3.
:- meta_predicate cardinality(goal, ?, ?).
cardinality(Goal, _, _) :- call(Goal).
:- prop finite_solutions/1.
:- meta_predicate finite_solutions(goal).
finite_solutions(Goal) :- call(Goal).
:- prop terminates/1.
:- meta_predicate terminates(goal).
terminates(Goal) :- call(Goal).
:- prop exception/1.
:- meta_predicate exception(goal).
exception(Goal) :- call(Goal).
:- prop exception/2.
:- meta_predicate exception(goal, ?).
exception(Goal, _) :- call(Goal).
:- prop no_exception/1.
:- meta_predicate no_exception(goal).
no_exception(Goal) :- call(Goal).
:- prop no_exception/2.
:- meta_predicate no_exception(goal, ?).
no_exception(Goal, _) :- call(Goal).
:- prop possible_exceptions/2.
:- meta_predicate possible_exceptions(goal, ?).
possible_exceptions(Goal, _) :- call(Goal).
:- prop signal/1.
:- meta_predicate signal(goal).
signal(Goal) :- call(Goal).
:- prop signal/2.
:- meta_predicate signal(goal, ?).
signal(Goal, _) :- call(Goal).
:- prop no_signal/1.
:- meta_predicate no_signal(goal).
no_signal(Goal) :- call(Goal).
:- prop no_signal/2.
:- meta_predicate no_signal(goal, ?).
no_signal(Goal, _) :- call(Goal).
:- prop possible_signals/2.
:- meta_predicate possible_signals(goal, ?).
possible_signals(Goal, _) :- call(Goal).
:- prop user_output/2.
:- meta_predicate user_output(goal, ?).
user_output(Goal, _) :- call(Goal).
:- prop sideff_pure/1.
:- meta_predicate sideff_pure(goal).
sideff_pure(Goal) :- call(Goal).
:- prop sideff_soft/1.
:- meta_predicate sideff_soft(goal).
sideff_soft(Goal) :- call(Goal).
:- prop sideff_hard/1.
:- meta_predicate sideff_hard(goal).
sideff_hard(Goal) :- call(Goal).
:- prop steps/2.
:- meta_predicate steps(goal, ?).
steps(Goal, _) :- call(Goal).
:- prop steps_lb/2.
:- meta_predicate steps_lb(goal, ?).
steps_lb(Goal, _) :- call(Goal).
:- prop steps_ub/2.
:- meta_predicate steps_ub(goal, ?).
steps_ub(Goal, _) :- call(Goal).
:- prop steps_o/2.
:- meta_predicate steps_o(goal, ?).
steps_o(Goal, _) :- call(Goal).
:- prop size_metric/3.
:- meta_predicate size_metric(goal, ?, ?).
size_metric(Goal, _, _) :- call(Goal).
:- prop size_metric/4.
:- meta_predicate size_metric(goal, ?, ?, ?).
size_metric(Goal, _, _, _) :- call(Goal).
:- prop cost/4.
:- meta_predicate cost(goal, ?, ?, ?).
cost(Goal, _, _, _) :- call(Goal).
:- prop costb/4.
:- meta_predicate costb(goal, ?, ?, ?).
costb(Goal, _, _, _) :- call(Goal).
:- prop entry_point_name/2.
:- meta_predicate entry_point_name(goal, ?).
entry_point_name(Goal, _) :- call(Goal).
:- prop test_type/2.
:- meta_predicate test_type(goal, ?).
test_type(Goal, _) :- call(Goal).
