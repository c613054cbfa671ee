% Checks

violation(Kind, Module, Predicate, Literal, Place) :-
    throw(error(assertion_violation(Kind, Module:Predicate, Literal), assertion(Place))).

% Under --audit, a check and the plain deep one have come out differently.
disagreement(Kind, Module, Predicate, Literal, Place) :-
    format(user_error, "~w: the audit of the ~w condition of ~q:~q disagrees on ~q~n",
           [Place, Kind, Module, Predicate, Literal]),
    halt(70).

undefined(Predicate) :- throw(error(existence_error(procedure, Predicate), Predicate)).

% A property holds if one of its answers leaves these variables unbound and distinct.
note_unbound(Terms, Variables) :- term_variables(Terms, Variables).

still_unbound(Variables) :- term_variables(Variables, Left), Left == Variables.

% Some shallow checks are valid only while no call has had an output within reach of other code.
:- dynamic tripped/1.

guard_intact(Module) :- \+ tripped(Module).

test_guard(Module, Outputs, Unbound, Others) :-
    (   ( was_vouched(Module) ; tripped(Module) )
    ->  true
    ;   \+ ( split_variables(Unbound, _, []), out_of_reach(Outputs, Others) )
    ->  assertz(tripped(Module))
    ;   true
    ).

out_of_reach(Outputs, Others) :-
    split_variables(Outputs, Variables, Bound),
    (   Variables == []
    ->  true
    ;   in_reach(Variables, Bound-Others, Reachable),
        term_variables(Reachable, Seen),
        append(Variables, Seen, All),
        still_unbound(All)
    ).

split_variables([], [], []).
split_variables([Term|Terms], Variables, Bound) :-
    (   var(Term)
    ->  Variables = [Term|More], split_variables(Terms, More, Bound)
    ;   Bound = [Term|More], split_variables(Terms, Variables, More)
    ).

% For the properties of a computation. The count outlasts backtracking.
'$new_counter'(Counter) :- Counter = counter(0, _).

'$bump_counter'(Counter, Count) :-
    arg(1, Counter, Before),
    After is Before + 1,
    set_for_good(Counter, After),
    Count = After.


term(_).
int(X) :- integer(X).
nnegint(X) :- integer(X), X >= 0.
negative_integer(X) :- integer(X), X < 0.
flt(X) :- float(X).
num(X) :- number(X).
struct(X) :- compound(X).
gnd(X) :- ground(X).
ground_compound(X) :- compound(X), ground(X).
constant(X) :- atomic(X).

% Closures, and goals that are built at run time
%
% A closure is Module:Goal, where Goal names an entry of that module, or Module:'$computed'(Goal),
% where Goal has yet to be looked up in that module's scope.

call_in(_, Goal, _) :- var(Goal), !, throw(error(instantiation_error, call/1)).
call_in(_, Module:Goal, Extra) :- !,
    (   nonvar(Goal), Goal = '$computed'(Inner)
    ->  call_in(Module, Inner, Extra)
    ;   apply_in(Module, Goal, Extra)
    ).
call_in(Module, Partial, Extra) :-
    with_arguments(Partial, Extra, Goal),
    (   control(Goal, Module, Body) -> call(Body)
    ;   goal_closure(Module, Goal, Closure) -> call_in(Module, Closure, [])
    ;   form(Goal, Module, Body) -> call(Body)
    ;   apply_in(Module, Goal, [])
    ).

with_arguments(Partial, Extra, Goal) :-
    (   number(Partial) -> throw(error(type_error(callable, Partial), call/1))
    ;   Extra == [] -> Goal = Partial
    ;   Partial =.. Written, append(Written, Extra, Parts), Goal =.. Parts
    ).

control(!, _, !).
control(true, _, true).
control(fail, _, fail).
control((A, B), M, (C, D)) :- body(A, M, C), body(B, M, D).
control((A ; B), M, (C ; D)) :- body(A, M, C), body(B, M, D).
control((A -> B), M, (call_in(M, A, []) -> C)) :- body(B, M, C).
control(if(A, B, C), M, soft_if(D, E, F)) :- body(A, M, D), body(B, M, E), body(C, M, F).
control(\+ A, M, \+ call_in(M, A, [])).

% A module may define these for itself, so its table is asked first.
form(once(A), M, (call_in(M, A, []) -> true ; fail)).
form(forall(A, B), M, \+ (call_in(M, A, []), \+ call_in(M, B, []))).
form(catch(A, Ball, B), M, catch(call_in(M, A, []), Ball, call_in(M, B, []))).
form(findall(X, A, Xs), M, findall(X, call_in(M, A, []), Xs)).
form(findall(X, A, Xs, Tail), M, findall(X, call_in(M, A, []), Xs, Tail)).
form(Call, M, call_in(M, A, Extra)) :- compound(Call), Call =.. [call, A|Extra].

body(Goal, Module, Body) :-
    ( nonvar(Goal), control(Goal, Module, Body) -> true ; Body = call_in(Module, Goal, []) ).

% A clause or a predicate indicator, from its closure to the form that the database takes.
unsealed(Module, Closure, Stored) :-
    (   var(Closure) -> throw(error(instantiation_error, _))
    ;   Closure = Owner:Inner
    ->  (   nonvar(Inner), Inner = '$computed'(Clause)
        ->  unsealed(Owner, Clause, Stored)
        ;   stored_form(Owner, Inner, Stored)
        )
    ;   goal_closure(Module, '$stored'(Closure), Owner:Fact) -> stored_form(Owner, Fact, Stored)
    ;   stored_form(Module, Closure, Stored)
    ).

sealed_if_bound(Kind, Module, Term, Sealed) :-
    ( var(Term) -> Sealed = Term ; sealed(Kind, Module, Term, Sealed) ).

sealed(plain, _, Term, Term).
sealed(goal, Module, Goal, Closure) :-
    ( nonvar(Goal), Goal = _:_ -> Closure = Goal ; Closure = Module:'$computed'(Goal) ).
sealed(list(Kind), Module, List, Closures) :-
    (   var(List) -> throw(error(instantiation_error, call/1))
    ;   List = [Goal|Goals]
    ->  Closures = [Closure|More],
        sealed(Kind, Module, Goal, Closure),
        sealed(list(Kind), Module, Goals, More)
    ;   Closures = List
    ).

'$close_each'(Module:'$computed'(Goals), Closures) :- close_each(Goals, Module, Closures).

close_each([], _, []).
close_each([Goal|Goals], Module, [Module:'$computed'(Goal)|Closures]) :-
    close_each(Goals, Module, Closures).

'$unbound_goal'(Closure) :- nonvar(Closure), sealed_goal(Closure, Goal), var(Goal).

'$bind_goal'(Closure, Value) :-
    sealed_goal(Closure, Goal),
    sealed_goal(Value, Given),
    ( var(Goal), Goal \== Given -> Goal = Value ; Goal = Given ).

sealed_goal(Closure, Goal) :-
    (   nonvar(Closure), Closure = _:Computed, nonvar(Computed), Computed = '$computed'(Inner)
    ->  sealed_goal(Inner, Goal)
    ;   Goal = Closure
    ).

'$caller_module'(Module, Module).

% Signals and output are not watched here, so no assertion about them is found to be violated.
'$heard_none'(_) :- fail.
'$heard_some'(_) :- fail.
'$tap_output'(_).
'$wrote_other'(_, _) :- fail.

% Nothing tells a hidden term from another here.
'$is_hidden'(_) :- fail.
'$throw_image'(Ball) :- throw(Ball).

% bagof/3, setof/3 and findnsols/4

'$bag_witness'(Goal, Bound, _, Witness) :-
    term_variables(Bound, Before),
    term_variables(Before-Goal, All),
    append(Before, Witness, All).

'$bag_quantified'(Goal, Variables) :-
    (   var(Goal) -> Variables = []
    ;   ( Goal = _:Inner ; Goal = '$computed'(Inner) ) -> '$bag_quantified'(Inner, Variables)
    ;   Goal = Bound^Inner -> Variables = [Bound|More], '$bag_quantified'(Inner, More)
    ;   Variables = []
    ).

'$bagof'(Witness, Pairs, Bag) :-
    pool_variables(Pairs, _),
    keysort(Pairs, [First|Rest]),
    some_group(First, Rest, Witness, Bag).

'$setof'(Witness, Pairs, Set) :- '$bagof'(Witness, Pairs, Bag), sort(Bag, Set).

% With their variables drawn from one pool, witnesses that are variants become identical.
pool_variables([], _).
pool_variables([Witness-_|Pairs], Pool) :-
    term_variables(Witness, Variables),
    append(Variables, _, Pool),
    pool_variables(Pairs, Pool).

some_group(Key-Answer, Pairs, Witness, Bag) :-
    same_key(Pairs, Key, Answers, Others),
    (   Others = [Next|Rest]
    ->  ( Witness = Key, Bag = [Answer|Answers] ; some_group(Next, Rest, Witness, Bag) )
    ;   Witness = Key, Bag = [Answer|Answers]
    ).

same_key([Other-Answer|Pairs], Key, [Answer|Answers], Rest) :- Other == Key, !,
    same_key(Pairs, Key, Answers, Rest).
same_key(Pairs, _, [], Pairs).

% Counters outlast backtracking. They nest, so closing one closes those opened after it.
:- dynamic counter/2.

'$open_counter'(Id) :-
    findall(Other, counter(Other, _), Open),
    length(Open, Id),
    asserta(counter(Id, 0)).

'$count'(Id, Count) :-
    retract(counter(Id, Before)), !,
    Count is Before + 1,
    asserta(counter(Id, Count)).

'$close_counter'(Id) :- counter(Other, _), Other >= Id, retract(counter(Other, _)), fail.
'$close_counter'(_).
