% What every module sees besides the built-ins.
:- module(prelude, [
    bagof/3, setof/3, (^)/2, '$bag_witness'/4, '$bagof'/3, '$setof'/3,
    arithexpression/1, intexpression/1, 'C'/3
], []).

:- meta_predicate bagof(?, ^, ?).
bagof(Template, Goal, Bag) :-
    answers(Template, Goal, Bag, Witness, Pairs),
    '$bagof'(Witness, Pairs, Bag).

:- meta_predicate setof(?, ^, ?).
setof(Template, Goal, Set) :-
    answers(Template, Goal, Set, Witness, Pairs),
    '$setof'(Witness, Pairs, Set).

answers(Template, Goal, Result, Witness, Pairs) :-
    '$bag_quantified'(Goal, Quantified),
    '$bag_witness'(Goal, Template-Quantified, Result, Witness),
    findall(Witness-Template, Goal, Pairs).

:- meta_predicate ^(?, goal).
_^Goal :- call(Goal).

% Consumes one terminal in a grammar rule.
'C'([Terminal|Rest], Terminal, Rest).

arithexpression(Expression) :- value(Expression, _).

intexpression(Expression) :- value(Expression, Value), integer(Value).

% An evaluation error, as in 1//0, does not make the expression invalid. Its value is then 0.
value(Expression, Value) :-
    catch(Value is Expression, error(Error, _), ( Error = evaluation_error(_), Value = 0 )).
