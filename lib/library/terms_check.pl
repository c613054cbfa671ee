% Comparing terms by how general they are.
:- module(terms_check, [
    variant/2, instance/2, ask/2, subsumes_term/2, unifiable/3, unifier/1,
    most_specific_generalization/3, most_general_instance/3
], [assertions]).

% The terms are the same but for the names of their variables.
variant(One, Other) :-
    copy_term(One, Left),
    copy_term(Other, Right),
    subsumes_term(Left, Right),
    subsumes_term(Right, Left).

:- prop instance/2.
instance(Specific, General) :- subsumes_term(General, Specific).

ask(Specific, General) :- subsumes_term(General, Specific).

most_general_instance(One, Other, Instance) :-
    copy_term(One, Instance),
    copy_term(Other, Instance).

% Where the terms differ, General has a variable: the same one for the same two subterms.
most_specific_generalization(One, Other, General) :-
    generalize(One, Other, Found, [], _), General = Found.

generalize(One, Other, General, Known, Known1) :-
    (   One == Other
    ->  General = One, Known1 = Known
    ;   is_open(One), is_open(Other), functor(One, Name, Arity), functor(Other, Name, Arity)
    ->  One =.. [_|Ones], Other =.. [_|Others],
        generalize_all(Ones, Others, Generals, Known, Known1),
        General =.. [Name|Generals]
    ;   member(Pair-Variable, Known), Pair == One/Other
    ->  General = Variable, Known1 = Known
    ;   Known1 = [One/Other-General|Known]
    ).

generalize_all([], [], [], Known, Known).
generalize_all([One|Ones], [Other|Others], [General|Generals], Known, Known2) :-
    generalize(One, Other, General, Known, Known1),
    generalize_all(Ones, Others, Generals, Known1, Known2).

is_open(Term) :- compound(Term), \+ '$is_hidden'(Term).

% A unifier is a list of Variable=Value.
:- prop unifier/1.
unifier([]).
unifier([Variable=_|Bindings]) :- var(Variable), unifier(Bindings).

% Bindings would unify the two terms. The terms themselves are left as they are.
:- pred unifiable(_, _, Bindings) => list(Bindings).
unifiable(One, Other, Bindings) :-
    term_variables(One-Other, Variables),
    copy_term(Variables-One-Other, Values-Same-Same),
    name_again(Values, Variables, Variables),
    bindings(Variables, Values, Bindings).

% Binds each copied variable that is still free to the first original variable that it stands for.
name_again([], [], _).
name_again([Value|Values], [Variable|Variables], All) :-
    ( var(Value), \+ ( member(Old, All), Old == Value ) -> Value = Variable ; true ),
    name_again(Values, Variables, All).

bindings([], [], []).
bindings([Variable|Variables], [Value|Values], Bindings) :-
    ( Variable == Value -> Bindings = Rest ; Bindings = [Variable=Value|Rest] ),
    bindings(Variables, Values, Rest).
