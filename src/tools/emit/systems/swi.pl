% What the emitter has to know of SWI-Prolog.

% Built-ins that are in scope everywhere and mean what ours do.
native([
    (=)/2, (\=)/2, (==)/2, (\==)/2, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2, compare/3,
    (is)/2, (=:=)/2, (=\=)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, succ/2, plus/3, between/3,
    true/0, fail/0, false/0, repeat/0, throw/1, halt/0, halt/1, abort/0,
    var/1, nonvar/1, number/1, integer/1, float/1, atomic/1, compound/1, ground/1, is_list/1,
    functor/3, arg/3, (=..)/2, copy_term/2, copy_term_nat/2, term_variables/2, term_variables/3,
    unify_with_occurs_check/2, subsumes_term/2, cyclic_term/1, acyclic_term/1, numbervars/3,
    length/2, sort/2, msort/2, keysort/2,
    number_codes/2, number_chars/2, atom_number/2, char_code/2,
    assert/1, assert/2, asserta/1, asserta/2, assertz/1, assertz/2, retract/1, retractall/1,
    abolish/1, clause/2, clause/3, erase/1, current_predicate/1, current_predicate/2,
    predicate_property/2,
    current_op/3, char_conversion/2, current_char_conversion/2,
    current_prolog_flag/2, set_prolog_flag/2, garbage_collect/0, statistics/2,
    open/3, open/4, close/1, close/2, current_input/1, current_output/1, set_input/1, set_output/1,
    flush_output/0, flush_output/1, stream_property/2, set_stream_position/2,
    at_end_of_stream/0, at_end_of_stream/1, character_count/2, line_position/2,
    get_char/1, get_char/2, peek_char/1, peek_char/2, put_char/1, put_char/2,
    get_code/1, get_code/2, peek_code/1, peek_code/2, put_code/1, put_code/2,
    get_byte/1, get_byte/2, peek_byte/1, peek_byte/2, put_byte/1, put_byte/2,
    nl/0, nl/1, tab/1, tab/2, read/1, read/2, read_term/2, read_term/3,
    write/1, write/2, writeq/1, writeq/2, write_canonical/1, write_canonical/2,
    write_term/2, write_term/3, format/1, format/2, format/3,
    delete_file/1, delete_directory/1, rename_file/2, directory_files/2
]).

% The other predicates that a module must not define, since the system has them, or reads or compiles
% them in a way of its own.
reserved([
    atom_length/2, atom_codes/2, atom_chars/2, name/2, atom_concat/3, sub_atom/5,
    (meta_predicate)/1, use_module/2, reexport/2, set_module/1, style_check/1,
    atom/1, callable/1, op/3, once/1, catch/3, findall/3, findall/4, bagof/3, setof/3, (^)/2,
    phrase/2, phrase/3, (*->)/2, (initialization)/1, (dynamic)/1, (discontiguous)/1, (multifile)/1,
    (-->)/2, (=>)/2, (?=>)/2, (==>)/2, (?-)/1, begin_of_file/0, end_of_file/0,
    []/0, '.'/2, '[|]'/2, ($)/0, ($)/1, (@)/2, (/)/2, (//)/2,
    '$call_cleanup'/0, '$catch'/0, '$cut'/0, '$reset'/0, '$yield'/0, '$computed'/1,
    term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4,
    message_queue_create/2, message_queue_destroy/1, message_queue_property/2,
    mutex_create/2, mutex_destroy/1, mutex_lock/1, mutex_property/2, mutex_trylock/1,
    mutex_unlock/1, with_mutex/2, thread_create/3, thread_detach/1, thread_get_message/1,
    thread_get_message/2, thread_get_message/3, thread_peek_message/1, thread_peek_message/2,
    thread_property/2, thread_self/1, thread_send_message/2, thread_signal/2,
    string/1, is_dict/1, rational/1, blob/2
]).

% The multifile predicates of `user` that the system calls. portray/1 means there what it does here.
hooks([
    exception/3, expand_answer/2, expand_query/4, file_search_path/2, library_directory/1,
    message_hook/3, message_property/2, prolog_exception_hook/4, prolog_file_type/2,
    prolog_list_goal/1, prolog_load_file/2, prolog_trace_interception/4, resource/2, resource/3,
    thread_message_hook/3
]).

% Modules that the system loads by itself, or on the first use of a common predicate.
modules([
    user, system, lists, apply, error, debug, pairs, option, ordsets, assoc, aggregate, readutil,
    gensym, occurs, operators, strings, dicts, yall, arithmetic, backward_compatibility,
    prolog, predicate_options, qsave, shlib, read_util, memory_file, ansi_term, prolog_clause,
    prolog_code, prolog_debug, prolog_stack
]).

% How its operators differ from ours. The priority of the colon varies between versions.
operators(0, xfx, [:, #]).
operators(0, fy, [++, --]).
operators(1200, xfx, [=>, -->]).
operators(1150, fx, [
    (dynamic), (initialization), module_transparent, public, table, thread_initialization,
    thread_local, volatile
]).
operators(1105, xfy, ['|']).
operators(1050, xfy, [*->]).
operators(800, xfx, [:=]).
operators(700, xfx, [as, =@=, \=@=, >:<, :<]).
operators(400, yfx, [(div), rdiv]).
operators(0, yfx, [(xor)]).
operators(1, fx, [$]).
varying_operators([(xor), tnot, divmod, tdiv]).
