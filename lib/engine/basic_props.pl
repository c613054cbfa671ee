% The properties that every module with assertions sees.
:- module(basic_props, [
    term/1, int/1, nnegint/1, flt/1, num/1, atm/1, struct/1, gnd/1, gndstr/1, constant/1,
    cgoal/1, callable/1, internal_module_id/1, operator_specifier/1,
    list/1, list/2, nlist/2, member/2, sequence/2, sequence_or_list/2,
    character_code/1, string/1, bytelist/1, predname/1, atm_or_atm_list/1, flag_values/1,
    compat/2, inst/2, iso/1, deprecated/1, srcloc/4, example/1, fails/1, not_further_inst/2,
    sideff/2, (regtype)/1, native/1, native/2, rtcheck/1, rtcheck/2, no_rtcheck/1, eval/1,
    equiv/2, bind_ins/1, error_free/1, memo/1, filter/2, pe_type/1
], [assertions_basic]).
:- op(1150, fx, regtype).

:- prop gndstr/1.
gndstr(Term) :- struct(Term), gnd(Term).

:- regtype cgoal/1.
cgoal(Goal) :- atm(Goal).
cgoal(Goal) :- struct(Goal).

:- regtype internal_module_id/1.
internal_module_id(user(File)) :- atm(File).
internal_module_id(Name) :- atm(Name).

:- regtype operator_specifier/1.
operator_specifier(fy).
operator_specifier(fx).
operator_specifier(yfx).
operator_specifier(xfy).
operator_specifier(xfx).
operator_specifier(yf).
operator_specifier(xf).

:- regtype list/1.
list([]).
list([_|Items]) :- list(Items).

:- regtype list/2.
:- meta_predicate list(pred(1), ?).
list(_, []).
list(Type, [Item|Items]) :- call(Type, Item), list(Type, Items).

% nlist(Type, Term): Term is of Type, or is a list of such terms nested to any depth.
:- regtype nlist/2.
:- meta_predicate nlist(pred(1), ?).
nlist(_, []).
nlist(Type, [Item|Items]) :- nlist(Type, Item), nlist(Type, Items).
nlist(Type, Leaf) :- call(Type, Leaf).

:- prop member/2.
member(Item, [First|Rest]) :- member_of(Rest, First, Item).

% Looking one cell ahead leaves no choice point at the last item.
member_of(_, Item, Item).
member_of([Next|Rest], _, Item) :- member_of(Rest, Next, Item).

% sequence(Type, Term): Term is one or more terms of Type joined by commas, as in (a, b, c).
:- regtype sequence/2.
:- meta_predicate sequence(pred(1), ?).
sequence(Type, Last) :- call(Type, Last).
sequence(Type, (Item, Items)) :- call(Type, Item), sequence(Type, Items).

:- regtype sequence_or_list/2.
:- meta_predicate sequence_or_list(pred(1), ?).
sequence_or_list(Type, Items) :- list(Type, Items).
sequence_or_list(Type, Items) :- sequence(Type, Items).

:- regtype character_code/1.
character_code(Code) :- int(Code).

:- regtype string/1.
string(Codes) :- list(int, Codes).

:- regtype bytelist/1.
bytelist(Bytes) :- list(int, Bytes).

:- regtype predname/1.
predname(Name/Arity) :- atm(Name), nnegint(Arity).

:- regtype atm_or_atm_list/1.
atm_or_atm_list(Atom) :- atm(Atom).
atm_or_atm_list(Atoms) :- list(atm, Atoms).

:- regtype flag_values/1.
flag_values(atom).
flag_values(integer).
flag_values(Values) :- list(atm, Values).

% compat(Term, Property): Term can be instantiated so that it has the property.
:- prop compat/2.
:- meta_predicate compat(?, pred(1)).
compat(Term, Property) :- \+ \+ call(Property, Term).

% inst(Term, Property): Term has the property without any further binding.
:- prop inst/2.
:- meta_predicate inst(?, pred(1)).
inst(Term, Property) :-
    copy_term(Term, Before),
    \+ \+ ( call(Property, Term), subsumes_term(Term, Before) ).

% Properties of a computation, for the + field of an assertion. As goals they run that computation.
:- prop iso/1.
:- meta_predicate iso(goal).
iso(Goal) :- call(Goal).
:- prop deprecated/1.
:- meta_predicate deprecated(goal).
deprecated(Goal) :- call(Goal).
:- prop srcloc/4.
:- meta_predicate srcloc(goal, ?, ?, ?).
srcloc(Goal, _, _, _) :- call(Goal).
:- prop example/1.
:- meta_predicate example(goal).
example(Goal) :- call(Goal).
:- prop fails/1.
:- meta_predicate fails(goal).
fails(Goal) :- call(Goal).
:- prop not_further_inst/2.
:- meta_predicate not_further_inst(goal, ?).
not_further_inst(Goal, _) :- call(Goal).
:- prop sideff/2.
:- meta_predicate sideff(goal, ?).
sideff(Goal, _) :- call(Goal).
:- prop (regtype)/1.
:- meta_predicate regtype(goal).
regtype(Goal) :- call(Goal).
:- prop native/1.
:- meta_predicate native(goal).
native(Goal) :- call(Goal).
:- prop native/2.
:- meta_predicate native(goal, ?).
native(Goal, _) :- call(Goal).
:- prop rtcheck/1.
:- meta_predicate rtcheck(goal).
rtcheck(Goal) :- call(Goal).
:- prop rtcheck/2.
:- meta_predicate rtcheck(goal, ?).
rtcheck(Goal, _) :- call(Goal).
:- prop no_rtcheck/1.
:- meta_predicate no_rtcheck(goal).
no_rtcheck(Goal) :- call(Goal).
:- prop eval/1.
:- meta_predicate eval(goal).
eval(Goal) :- call(Goal).
:- prop equiv/2.
:- meta_predicate equiv(goal, ?).
equiv(Goal, _) :- call(Goal).
:- prop bind_ins/1.
:- meta_predicate bind_ins(goal).
bind_ins(Goal) :- call(Goal).
:- prop error_free/1.
:- meta_predicate error_free(goal).
error_free(Goal) :- call(Goal).
:- prop memo/1.
:- meta_predicate memo(goal).
memo(Goal) :- call(Goal).
:- prop filter/2.
:- meta_predicate filter(goal, ?).
filter(Goal, _) :- call(Goal).
:- prop pe_type/1.
:- meta_predicate pe_type(goal).
pe_type(Goal) :- call(Goal).
