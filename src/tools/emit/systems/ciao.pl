% What the emitter has to know of Ciao.

% Its prelude, as far as it means what our built-ins do.
native([
    (=)/2, (\=)/2, (==)/2, (\==)/2, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2, compare/3,
    (is)/2, (=:=)/2, (=\=)/2, (<)/2, (>)/2, (=<)/2, (>=)/2,
    true/0, fail/0, false/0, otherwise/0, repeat/0, throw/1, halt/0, halt/1, abort/0,
    send_signal/1, send_signal/2,
    var/1, nonvar/1, atom/1, number/1, integer/1, float/1, atomic/1, ground/1, type/2,
    functor/3, arg/3, (=..)/2, copy_term/2, copy_term_nat/2, cyclic_term/1,
    name/2, atom_codes/2, number_codes/2, number_codes/3, atom_number/2, atom_number/3,
    atom_length/2, atom_concat/3, sub_atom/4,
    assert/1, assert/2, asserta/1, asserta/2, assertz/1, assertz/2, retract/1, retractall/1,
    abolish/1, clause/2, clause/3, current_predicate/1, current_predicate/2,
    asserta_fact/1, asserta_fact/2, assertz_fact/1, assertz_fact/2, current_fact/1, current_fact/2,
    retract_fact/1, retractall_fact/1, set_fact/1, erase/1
]).

% The other predicates that every emitted module sees, the heads that its compiler takes for
% something else, and format/3, which the run-time module extends.
reserved([
    intercept/3, catch/3, if/3, findall/3, findall/4, (^)/2, format/3,
    (?-)/1, end_of_file/0, []/0, '.'/2, '$:'/1, '$computed'/1
]).

% Modules of the engine, and those that the run-time module loads.
modules([
    user, multifile, aggregates, arithmetic, assrt_lib, atomic_basic, attributes, basic_props,
    basiccontrol, between, datafacts_rt, debugger_support, dict, dynamic_rt, exceptions, format,
    hiord_rt, internals, io_basic, iso_char, iso_misc, lists, messages_basic, operators, read,
    rt_exp, runtime_control, sets, sort, stream_basic, stream_utils, streams, strings, system,
    system_info, term_basic, term_compare, term_typing, terms, terms_check, terms_vars, tokenize,
    write
]).

% The operators of the packages that an emitted module uses.
operators(1150, fx, [(dynamic), data, concurrent]).

% Those that it lacks.
operators(0, yfx, [(div), (xor)]).
operators(0, xfx, [-->]).
operators(0, xfy, ['|']).
