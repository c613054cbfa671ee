% The variables of terms.
:- module(terms_vars, [
    term_variables/2, term_variables/3, varset/2, varset0/2, varsbag/3, varset_in_args/2,
    member_var/2, intersect_vars/3, diff_vars/3
], [assertions]).
:- use_module(library(idlists), [memberchk/2, subtract/3]).
:- use_module(library(lists), [reverse/2]).

% Set is the sorted list of the term's variables.
:- pred varset(_, Set) => list(Set).
varset(Term, Set) :- term_variables(Term, Variables), sort(Variables, Set).

% Variables holds each variable of the term once, in reverse order of first occurrence.
:- pred varset0(_, Variables) => list(Variables).
varset0(Term, Variables) :- term_variables(Term, Forward), reverse(Forward, Variables).

% Bag is each occurrence of a variable, then Tail. Lists go from the head, arguments from the right.
varsbag(Term, Bag, Tail) :-
    ( var(Term) -> Bag = [Term|Tail]
    ; atomic(Term) -> Bag = Tail
    ; Term = [First|Rest] -> varsbag(First, Bag, Later), varsbag(Rest, Later, Tail)
    ; '$is_hidden'(Term) -> term_variables(Term, Bag, Tail)
    ; Term =.. [_|Arguments], reverse(Arguments, Backward), varsbag(Backward, Bag, Tail)
    ).

:- pred varset_in_args(Term, Sets) : nonvar(Term) => list(list, Sets).
varset_in_args(Term, Sets) :- Term =.. [_|Arguments], varsets(Arguments, Sets).

varsets([], []).
varsets([Term|Terms], [Set|Sets]) :- varset(Term, Set), varsets(Terms, Sets).

member_var(Variables, Variable) :- memberchk(Variable, Variables).

:- pred intersect_vars(Left, _, Common) :: list(Left) => list(Common).
intersect_vars(Left, Right, Common) :- subtract(Left, Right, Own), subtract(Left, Own, Common).

:- pred diff_vars(Left, _, Own) :: list(Left) => list(Own).
diff_vars(Left, Right, Own) :- subtract(Left, Right, Own).
