% Written by ciaobuild: what emitted programs need on SWI-Prolog.
:- module(ciaobuild_rt, [
    violation/5, disagreement/5, undefined/1, note_unbound/2, still_unbound/1,
    guard_intact/1, test_guard/4, vouch/1,
    call_in/3, sealed/4, sealed_if_bound/4, unsealed/3, declare_operator/3,
    term/1, int/1, nnegint/1, flt/1, num/1, atm/1, struct/1, gnd/1, constant/1,
    negative_integer/1, ground_compound/1, atom_/1, callable_/1, type/2,
    atom_length_/2, atom_codes_/2, atom_chars_/2, name_/2, atom_concat_/3, sub_atom_/5,
    '$bag_witness'/4, '$bag_quantified'/2, '$bagof'/3, '$setof'/3, '$close_each'/2,
    '$open_counter'/1, '$count'/2, '$close_counter'/1, '$is_hidden'/1,
    '$unbound_goal'/1, '$bind_goal'/2, '$caller_module'/2,
    '$heard_none'/1, '$heard_some'/1, '$tap_output'/1, '$wrote_other'/2,
    '$new_counter'/1, '$bump_counter'/2, '$choice_point'/1,
    '$singletons'/2, '$open_memory'/1, '$close_memory'/2,
    '$throw_image'/1, '$cleanup_point'/1, '$arm_cleanup'/2, '$character'/4, '$parse'/2,
    intercept/3, send_signal/1, send_signal/2, otherwise/0, op_/3, sub_atom/4, new_atom/1,
    display/1, display/2, displayq/1, displayq/2, write_string/1, write_string/2,
    format_to_string/3, get_line/1, get_line/2, now/1, code_class/2, random/1, random/3,
    asserta_fact/1, asserta_fact/2, assertz_fact/1, assertz_fact/2, current_fact/1, current_fact/2,
    retract_fact/1, retractall_fact/1, set_fact/1
]).

% What the program exports to `user`, such as an append/3 of its own, must not replace what is called here.
:- set_module(base(system)).

% The program's streams hold UTF-8, whatever the locale.
:- set_prolog_flag(encoding, utf8).
:- forall(member(Stream, [user_input, user_output, user_error]), set_stream(Stream, encoding(utf8))).

:- multifile user:'$ciaobuild_goal'/3.
:- multifile prolog:error_message/3.

prolog:error_message(assertion_violation(Kind, Predicate, Literal)) -->
    ['~w condition of ~q violated: ~p does not hold'-[Kind, Predicate, Literal]].

% What the common part needs of the system

goal_closure(Module, Goal, Closure) :- user:'$ciaobuild_goal'(Module, Goal, Closure), !.

apply_in(Module, Goal, Extra) :- apply(Module:Goal, Extra).

stored_form(Module, Clause, Module:Clause).

% An attribute may hold any term, and run a goal at a binding.
in_reach(Outputs, Terms, Terms-Handlers) :-
    handlers(Handlers),
    term_attvars(Outputs-Terms-Handlers, []).

vouch(Module) :- b_setval(ciaobuild_vouched, for(Module)).

was_vouched(Module) :- nb_current(ciaobuild_vouched, for(Module)), b_setval(ciaobuild_vouched, none).

soft_if(Condition, Then, Else) :- ( call(Condition) *-> call(Then) ; call(Else) ).

declare_operator(Priority, Type, Name) :- op(Priority, Type, user:Name).

% Built-ins. In SWI-Prolog the empty list is no atom.

atom_(X) :- ( atom(X) -> true ; X == [] ).
atm(X) :- atom_(X).
callable_(X) :- ( callable(X) -> true ; X == [] ).

atom_length_(X, Length) :- to_atom(X, A), atom_length(A, Length).
atom_codes_(X, Codes) :- to_atom(X, A), atom_codes(A, Codes), from_atom(A, X).
atom_chars_(X, Chars) :- to_atom(X, A), atom_chars(A, Chars), from_atom(A, X).
name_(X, Codes) :- to_atom(X, A), name(A, Codes), from_atom(A, X).
atom_concat_(X, Y, Z) :-
    to_atom(X, A), to_atom(Y, B), to_atom(Z, C),
    atom_concat(A, B, C),
    from_atom(A, X), from_atom(B, Y), from_atom(C, Z).
sub_atom_(X, Before, Length, After, Y) :-
    to_atom(X, A), to_atom(Y, B),
    sub_atom(A, Before, Length, After, B),
    from_atom(B, Y).

% An unbound argument is replaced by a new variable, so that from_atom/2 can give it [] for '[]'.
to_atom(X, Atom) :- ( var(X) -> true ; X == [] -> Atom = '[]' ; Atom = X ).
from_atom(Atom, X) :- ( Atom == '[]' -> X = [] ; X = Atom ).

type(X, Type) :-
    (   var(X) -> Type = var
    ;   integer(X) -> Type = integer
    ;   float(X) -> Type = float
    ;   X = [_|_] -> Type = list
    ;   compound(X) -> Type = structure
    ;   Type = atom
    ).

otherwise.

op_(Priority, Type, Names) :- op(Priority, Type, user:Names).

sub_atom(Atom, Before, Length, Sub) :- sub_atom_(Atom, Before, Length, _, Sub).

new_atom(Atom) :- gensym('$new_atom_', Atom).

random(Fraction) :- Fraction is random_float.
random(Low, High, Number) :-
    (   integer(Low), integer(High)
    ->  Low =< High, Number is Low + random(High - Low + 1)
    ;   Number is Low + (High - Low) * random_float
    ).

now(Seconds) :- get_time(Time), Seconds is floor(Time).

display(Term) :- display(current_output, Term).
display(Stream, Term) :- write_term(Stream, Term, [ignore_ops(true)]).
displayq(Term) :- displayq(current_output, Term).
displayq(Stream, Term) :- write_term(Stream, Term, [ignore_ops(true), quoted(true)]).

write_string(Codes) :- format('~s', [Codes]).
write_string(Stream, Codes) :- format(Stream, '~s', [Codes]).

format_to_string(Control, Arguments, Codes) :- format(codes(Codes), Control, Arguments).

get_line(Line) :- current_input(Stream), get_line(Stream, Line).
get_line(Stream, Line) :- read_line_to_codes(Stream, Read), Line = Read.

code_class(Code, Class) :-
    (   ( code_type(Code, space) ; code_type(Code, cntrl) ) -> Class = 0
    ;   code_type(Code, prolog_atom_start) -> Class = 1
    ;   code_type(Code, prolog_var_start) -> Class = 2
    ;   between(0'0, 0'9, Code) -> Class = 3
    ;   atom_codes('()[]{}!;,|%"\'', Punctuation), memberchk(Code, Punctuation) -> Class = 5
    ;   code_type(Code, prolog_identifier_continue) -> Class = 6
    ;   Class = 4
    ).

'$character'(Code, Class, Lower, Upper) :-
    (   code_type(Code, lower) -> Class = lower
    ;   code_type(Code, upper) -> Class = upper
    ;   between(0'0, 0'9, Code) -> Class = digit
    ;   code_type(Code, alnum) -> Class = letter
    ;   code_type(Code, space) -> Class = space
    ;   code_type(Code, cntrl) -> Class = control
    ;   Class = symbol
    ),
    char_code(Char, Code),
    downcase_atom(Char, Small), char_code(Small, Lower),
    upcase_atom(Char, Capital), char_code(Capital, Upper).

'$parse'(Codes, Term-Names) :-
    atom_codes(Atom, Codes),
    read_term_from_atom(Atom, Read, [double_quotes(codes), variable_names(Found)]),
    Term-Names = Read-Found.

% An exception undoes bindings before a cleanup runs, so the point is changed in place.
'$cleanup_point'(Point) :-
    Point = point(true),
    call_cleanup(( true ; fail ), ( arg(1, Point, Cleanup), call_in(user, Cleanup, []) )).

'$arm_cleanup'(Point, Cleanup) :- nb_setarg(1, Point, Cleanup) ; nb_setarg(1, Point, true), fail.

'$choice_point'(Choice) :- prolog_current_choice(Choice).

set_for_good(Counter, Count) :- nb_setarg(1, Counter, Count).

'$singletons'(Term, Variables) :- term_singletons(Term, Variables).

:- dynamic memory/2.
'$open_memory'(Stream) :-
    new_memory_file(File), open_memory_file(File, write, Stream), asserta(memory(Stream, File)).
'$close_memory'(Stream, Codes) :-
    retract(memory(Stream, File)), !,
    close(Stream), memory_file_to_codes(File, Codes), free_memory_file(File).

:- meta_predicate
    asserta_fact(:), asserta_fact(:, ?), assertz_fact(:), assertz_fact(:, ?), current_fact(:),
    current_fact(:, ?), retract_fact(:), retractall_fact(:), set_fact(:).
asserta_fact(Fact) :- asserta(Fact).
asserta_fact(Fact, Reference) :- asserta(Fact, Reference).
assertz_fact(Fact) :- assertz(Fact).
assertz_fact(Fact, Reference) :- assertz(Fact, Reference).
current_fact(Fact) :- clause(Fact, true).
current_fact(Fact, Reference) :- clause(Fact, true, Reference).
retract_fact(Fact) :- retract(Fact).
retractall_fact(Fact) :- retractall(Fact).
set_fact(Module:Fact) :-
    functor(Fact, Name, Arity), functor(Any, Name, Arity),
    retractall(Module:Any), assertz(Module:Fact).

% Signals. A handler runs where the signal is sent, under the handlers that are older than it.

intercept(Goal, Pattern, Handler) :-
    handlers(Outer),
    under_handlers([Pattern-Handler|Outer], Goal).

send_signal(Signal) :-
    send_signal(Signal, Intercepted),
    ( Intercepted == true -> true ; throw(error(unintercepted_signal(Signal), send_signal/1)) ).

send_signal(Signal, Intercepted) :-
    handlers(Handlers),
    (   append(_, [Candidate|Outer], Handlers), copy_term(Candidate, Signal-Handler)
    ->  under_handlers(Outer, Handler), Intercepted = true
    ;   Intercepted = false
    ).

handlers(Handlers) :- ( nb_current(ciaobuild_handlers, Now) -> Handlers = Now ; Handlers = [] ).

under_handlers(Handlers, Goal) :-
    handlers(Before),
    b_setval(ciaobuild_handlers, Handlers),
    call_in(user, Goal, []),
    b_setval(ciaobuild_handlers, Before).
