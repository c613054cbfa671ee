% Input and output of codes and bytes, and terms without operators.
:- module(io_basic, [
    get_code/1, get_code/2, get1_code/1, get1_code/2, peek_code/1, peek_code/2,
    skip_code/1, skip_code/2, skip_line/0, skip_line/1, put_code/1, put_code/2,
    nl/0, nl/1, tab/1, tab/2, code_class/2, string_bytes/2, getct/2, getct1/2,
    get_byte/1, get_byte/2, peek_byte/1, peek_byte/2, put_byte/1, put_byte/2,
    at_end_of_stream/0, at_end_of_stream/1, display/1, display/2, displayq/1, displayq/2
], [assertions]).

% Reads the next code that is not layout.
:- pred get1_code(Code) => int(Code).
get1_code(Code) :- current_input(Stream), get1_code(Stream, Code).

:- pred get1_code(Stream, Code) : gnd(Stream) => int(Code).
get1_code(Stream, Code) :-
    get_code(Stream, Next),
    ( Next >= 0, code_class(Next, 0) -> get1_code(Stream, Code) ; Code = Next ).

% Reads up to and past the code.
:- pred skip_code(Code) : int(Code).
skip_code(Code) :- current_input(Stream), skip_code(Stream, Code).

:- pred skip_code(Stream, Code) : (gnd(Stream), int(Code)).
skip_code(Stream, Code) :-
    get_code(Stream, Next),
    ( ( Next =:= Code ; Next < 0 ) -> true ; skip_code(Stream, Code) ).

skip_line :- skip_code(0'\n).

:- pred skip_line(Stream) : gnd(Stream).
skip_line(Stream) :- skip_code(Stream, 0'\n).

% Reads the next code, with its class as code_class/2 gives it. Both are -1 at the end.
:- pred getct(Code, Class) => (int(Code), int(Class)).
getct(Code, Class) :- get_code(Code), class_or_end(Code, Class).

:- pred getct1(Code, Class) => (int(Code), int(Class)).
getct1(Code, Class) :- get1_code(Code), class_or_end(Code, Class).

class_or_end(Code, Class) :- ( Code < 0 -> Class = -1 ; code_class(Code, Class) ).
