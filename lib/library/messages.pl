% Messages on the standard error, written as by format/2 and naming the module that sends them.
:- module(messages, [
    show_message/2, show_message/3, show_message/4, show_message__/5,
    error_message/1, error_message/2, error_message/3,
    warning_message/1, warning_message/2, warning_message/3,
    note_message/1, note_message/2, note_message/3,
    simple_message/1, simple_message/2, optional_message/2, optional_message/3,
    debug_message/1, debug_message/2, message_t/1, location_t/1
], [regtypes]).
:- use_module(library(write), [prettyvars/1]).

:- regtype message_t/1.
message_t(error).
message_t(warning).
message_t(note).
message_t(simple).
message_t(debug).

:- regtype location_t/1.
location_t(loc(File, First, Last)) :- atm(File), int(First), int(Last).

% Holds of the modules whose debugging messages are shown.
:- multifile issue_debug_messages/1.
:- dynamic issue_debug_messages/1.

show_message__(Type, Place, Control, Arguments, Module) :-
    ( Type == simple -> simple_message(Control, Arguments)
    ; Type == debug, \+ issue_debug_messages(Module) -> true
    ; label(Type, Label), \+ \+ labelled(Label, Place, Control, Arguments, Module)
    ).

label(error, 'ERROR').
label(warning, 'WARNING').
label(note, 'NOTE').
label(debug, 'DEBUG').

labelled(Label, Place, Control, Arguments, Module) :-
    prettyvars(Arguments),
    format_to_string(Control, Arguments, Text),
    (   nonvar(Place), Place = loc(File, First, Last)
    ->  format(user_error, "{In ~w~n~w (~q): (lns ~w-~w) ~s~n}~n",
               [File, Label, Module, First, Last, Text])
    ;   format(user_error, "{~w (~q): ~s}~n", [Label, Module, Text])
    ).

simple_message(Control) :- simple_message(Control, []).

simple_message(Control, Arguments) :-
    format_to_string(Control, Arguments, Text),
    format(user_error, "{~s}~n", [Text]).

% Shows the message only if Options holds -v.
optional_message(Control, Options) :- optional_message(Control, [], Options).

optional_message(Control, Arguments, Options) :-
    ( member('-v', Options) -> simple_message(Control, Arguments) ; true ).

:- meta_predicate show_message(?, addmodule).
show_message(Type, Control, Module) :- show_message__(Type, _, Control, [], Module).

:- meta_predicate show_message(?, ?, addmodule).
show_message(Type, Control, Arguments, Module) :-
    show_message__(Type, _, Control, Arguments, Module).

:- meta_predicate show_message(?, ?, ?, addmodule).
show_message(Type, Place, Control, Arguments, Module) :-
    show_message__(Type, Place, Control, Arguments, Module).

:- meta_predicate error_message(addmodule).
error_message(Control, Module) :- show_message__(error, _, Control, [], Module).

:- meta_predicate error_message(?, addmodule).
error_message(Control, Arguments, Module) :- show_message__(error, _, Control, Arguments, Module).

:- meta_predicate error_message(?, ?, addmodule).
error_message(Place, Control, Arguments, Module) :-
    show_message__(error, Place, Control, Arguments, Module).

:- meta_predicate warning_message(addmodule).
warning_message(Control, Module) :- show_message__(warning, _, Control, [], Module).

:- meta_predicate warning_message(?, addmodule).
warning_message(Control, Arguments, Module) :-
    show_message__(warning, _, Control, Arguments, Module).

:- meta_predicate warning_message(?, ?, addmodule).
warning_message(Place, Control, Arguments, Module) :-
    show_message__(warning, Place, Control, Arguments, Module).

:- meta_predicate note_message(addmodule).
note_message(Control, Module) :- show_message__(note, _, Control, [], Module).

:- meta_predicate note_message(?, addmodule).
note_message(Control, Arguments, Module) :- show_message__(note, _, Control, Arguments, Module).

:- meta_predicate note_message(?, ?, addmodule).
note_message(Place, Control, Arguments, Module) :-
    show_message__(note, Place, Control, Arguments, Module).

:- meta_predicate debug_message(addmodule).
debug_message(Control, Module) :- show_message__(debug, _, Control, [], Module).

:- meta_predicate debug_message(?, addmodule).
debug_message(Control, Arguments, Module) :- show_message__(debug, _, Control, Arguments, Module).
