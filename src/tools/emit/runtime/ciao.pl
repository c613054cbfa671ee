% Written by ciaobuild: what emitted programs need on Ciao.
:- module(ciaobuild_rt, [
    violation/5, disagreement/5, undefined/1, note_unbound/2, still_unbound/1,
    guard_intact/1, test_guard/4, vouch/1,
    call_in/3, sealed/4, sealed_if_bound/4, unsealed/3, declare_operator/3, arithmetic/1,
    term/1, int/1, nnegint/1, flt/1, num/1, atm/1, struct/1, gnd/1, constant/1,
    negative_integer/1, ground_compound/1, callable/1, is_list/1,
    '$bag_witness'/4, '$bag_quantified'/2, '$bagof'/3, '$setof'/3, '$close_each'/2,
    '$open_counter'/1, '$count'/2, '$close_counter'/1, '$is_hidden'/1,
    '$unbound_goal'/1, '$bind_goal'/2, '$caller_module'/2,
    '$heard_none'/1, '$heard_some'/1, '$tap_output'/1, '$wrote_other'/2,
    '$new_counter'/1, '$bump_counter'/2, '$choice_point'/1,
    '$singletons'/2, '$open_memory'/1, '$close_memory'/2,
    '$throw_image'/1, '$cleanup_point'/1, '$arm_cleanup'/2, '$character'/4, '$parse'/2,
    intercept_/3, succ/2, plus/3, msort/2, acyclic_term/1, format/1, format_/3
], [hiord, (dynamic)]).
:- set_prolog_flag(multi_arity_warnings, off).

:- reexport(engine(io_basic), [
    nl/0, nl/1, tab/1, tab/2, display/1, display/2, displayq/1, displayq/2,
    get_code/1, get_code/2, peek_code/1, peek_code/2, put_code/1, put_code/2,
    get_byte/1, get_byte/2, peek_byte/1, peek_byte/2, put_byte/1, put_byte/2,
    at_end_of_stream/0, at_end_of_stream/1, code_class/2, string_bytes/2
]).
:- reexport(engine(stream_basic), [
    open/3, open/4, close/1, current_input/1, current_output/1, set_input/1, set_output/1,
    flush_output/0, flush_output/1, character_count/2, line_count/2, line_position/2, clearerr/1
]).
:- reexport(engine(runtime_control), [
    current_prolog_flag/2, set_prolog_flag/2, statistics/2, garbage_collect/0, new_atom/1
]).
:- reexport(library(between), [between/3]).
:- reexport(library(format), [format/2, format/3, format_to_string/3]).
:- reexport(library(iso_char), [
    char_code/2, atom_chars/2, number_chars/2,
    get_char/1, get_char/2, peek_char/1, peek_char/2, put_char/1, put_char/2
]).
:- reexport(library(iso_misc), [compound/1, sub_atom/5, unify_with_occurs_check/2]).
:- reexport(library(lists), [length/2]).
:- reexport(library(operators), [op/3, current_op/3]).
:- reexport(library(read), [read/1, read/2, read_term/2, read_term/3]).
:- reexport(library(sort), [sort/2, keysort/2]).
:- reexport(library(stream_utils), [get_line/1, get_line/2, write_string/1, write_string/2]).
:- reexport(library(system), [
    now/1, current_env/2, set_env/2, del_env/1, get_pid/1, get_numcores/1, current_host/1,
    current_executable/1, file_exists/2, file_properties/6, directory_files/2, working_directory/2,
    delete_file/1, delete_directory/1, touch/1, make_directory/2, chmod/2, rename_file/2, mktemp/2
]).
:- reexport(library(terms_check), [subsumes_term/2]).
:- reexport(library(terms_vars), [term_variables/2, term_variables/3]).
:- reexport(library(write), [
    write/1, write/2, writeq/1, writeq/2, write_canonical/1, write_canonical/2,
    write_term/2, write_term/3, numbervars/3
]).
:- use_module(engine(hiord_rt), ['$meta_call'/1]).
:- use_module(engine(internals), [module_concat/3, '$setarg'/4]).
:- use_module(engine(basiccontrol), ['$metachoice'/1]).
:- use_module(library(aggregates), [findall/3, findall/4]).
:- use_module(library(lists), [append/3]).
:- use_module(library(stream_utils), [file_to_string/2]).
:- use_module(library(system), [mktemp_in_tmp/2]).
:- use_module(library(terms_vars), [varsbag/3]).

:- multifile '$ciaobuild_goal'/3.

% What the common part needs of the system

goal_closure(Module, Goal, Closure) :- '$ciaobuild_goal'(Module, Goal, Closure), !.

apply_in(Module, Partial, Extra) :-
    with_arguments(Partial, Extra, Goal),
    module_concat(Module, Goal, Internal),
    '$meta_call'(Internal).

stored_form(Module, Clause, Stored) :-
    (   ( Clause = (_ :- _) ; Clause = _/_ ) -> Stored = Clause
    ;   module_concat(Module, Clause, Internal), Stored = '$:'(Internal)
    ).

% Ciao does not show its signal handlers, so any that has held a variable may hold an output.
:- dynamic had_open_handler/0.
in_reach(_, Terms, Terms) :- \+ had_open_handler, acyclic_term(Terms).

vouch(_).
was_vouched(_) :- fail.

soft_if(Condition, Then, Else) :- if(call(Condition), call(Then), call(Else)).

declare_operator(Priority, Type, Name) :- op(Priority, Type, Name).

'$choice_point'(Choice) :- '$metachoice'(Choice).

set_for_good(Counter, Count) :- '$setarg'(1, Counter, Count, true).

'$singletons'(Term, Variables) :- varsbag(Term, Bag, []), msort(Bag, Sorted), unique(Sorted, Variables).

unique([], []).
unique([X|Xs], Unique) :-
    without(Xs, X, Others),
    ( Others == Xs -> Unique = [X|More] ; Unique = More ),
    unique(Others, More).

without(Xs, X, Others) :- ( Xs = [Y|Ys], Y == X -> without(Ys, X, Others) ; Others = Xs ).

% Ciao has no streams in memory.
:- dynamic memory/2.
'$open_memory'(Stream) :-
    mktemp_in_tmp('ciaobuildXXXXXX', File), open(File, write, Stream), asserta(memory(Stream, File)).
'$close_memory'(Stream, Codes) :-
    retract(memory(Stream, File)), !,
    close(Stream), file_to_string(File, Codes), delete_file(File).

% Built-ins that Ciao lacks

atm(X) :- atom(X).

callable(X) :- ( atom(X) -> true ; compound(X) ).

is_list(X) :- nonvar(X), ( X = [_|Xs] -> is_list(Xs) ; X = [] ).

acyclic_term(X) :- \+ cyclic_term(X).

intercept_(Goal, Pattern, Handler) :-
    ( ( had_open_handler ; ground(Pattern-Handler) ) -> true ; assertz(had_open_handler) ),
    intercept(call_in(user, Goal, []), Pattern, call_in(user, Handler, [])).

succ(M, N) :- ( var(M) -> N > 0, M is N - 1 ; N is M + 1 ).

plus(A, B, C) :- ( var(A) -> A is C - B ; var(B) -> B is C - A ; C is A + B ).

msort(Items, Sorted) :- keyed(Items, Pairs), keysort(Pairs, Ordered), keyed(Sorted, Ordered).

keyed([], []).
keyed([Item|Items], [Item-0|Pairs]) :- keyed(Items, Pairs).

format(Control) :- format(Control, []).

format_(Sink, Control, Arguments) :-
    (   nonvar(Sink), ( Sink = atom(_) ; Sink = codes(_) ; Sink = chars(_) )
    ->  format_to_string(Control, Arguments, Codes), atom_codes(Atom, Codes),
        (   Sink = chars(Chars) -> atom_chars(Atom, Chars)
        ;   Sink = codes(Codes) -> true
        ;   Sink = atom(Atom)
        )
    ;   format(Sink, Control, Arguments)
    ).

% Text is bytes on Ciao, so only ASCII has cases.
'$character'(Code, Class, Lower, Upper) :-
    (   Code >= 0'a, Code =< 0'z -> Class = lower, Lower = Code, Upper is Code - 32
    ;   Code >= 0'A, Code =< 0'Z -> Class = upper, Lower is Code + 32, Upper = Code
    ;   Lower = Code, Upper = Code,
        (   Code >= 0'0, Code =< 0'9 -> Class = digit
        ;   ( Code =:= 32 ; Code >= 9, Code =< 13 ) -> Class = space
        ;   ( Code < 32 ; Code =:= 127 ) -> Class = control
        ;   Code > 127 -> Class = letter
        ;   Class = symbol
        )
    ).

'$parse'(Codes, Term-Names) :-
    mktemp_in_tmp('ciaobuildXXXXXX', File),
    open(File, write, Out), format(Out, "~s~n.~n", [Codes]), close(Out),
    open(File, read, In), delete_file(File),
    catch(read_term(In, Read, [variable_names(Found)]), Ball, ( close(In), throw(Ball) )),
    close(In),
    Term-Names = Read-Found.

% A cut runs nothing here, so the choice points of a goal with a cleanup have to be used up.
'$cleanup_point'(_).
'$arm_cleanup'(_, _).

% Runs is/2 or a comparison whose expressions use ISO's further evaluables.
arithmetic(Result is Expression) :- !, value(Expression, Value), Result = Value.
arithmetic(Comparison) :-
    Comparison =.. [Name, Left, Right],
    value(Left, X),
    value(Right, Y),
    apply_in(arithmetic, Name, [X, Y]).

value(Expression, Value) :-
    (   ( var(Expression) ; number(Expression) ; Expression = [_] )
    ->  Value is Expression
    ;   Expression =.. [Name|Arguments],
        values(Arguments, Values),
        Simple =.. [Name|Values],
        ( added_value(Simple, Added) -> Value = Added ; Value is Simple )
    ).

values([], []).
values([Expression|Expressions], [Value|Values]) :-
    value(Expression, Value),
    values(Expressions, Values).

added_value(min(X, Y), Z) :- ( Y < X -> Z = Y ; Z = X ).
added_value(max(X, Y), Z) :- ( Y > X -> Z = Y ; Z = X ).
added_value(X ^ Y, Z) :- ( integer(X), integer(Y), Y >= 0 -> power(X, Y, Z) ; Z is X ** Y ).
added_value(div(X, Y), Z) :- Z is (X - X mod Y) // Y.
added_value(xor(X, Y), Z) :- Z is X # Y.
added_value(msb(X), Z) :- ( X =< 1 -> Z = 0 ; Y is X >> 1, added_value(msb(Y), W), Z is W + 1 ).
added_value(tan(X), Z) :- Z is sin(X) / cos(X).
added_value(pi, Z) :- Z is 4 * atan(1).
added_value(e, Z) :- Z is exp(1).

power(_, 0, 1) :- !.
power(X, N, Z) :-
    Half is N >> 1,
    power(X, Half, Root),
    ( N /\ 1 =:= 1 -> Z is Root * Root * X ; Z is Root * Root ).
