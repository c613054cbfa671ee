% Lines, and whole streams and files, as lists of codes or of bytes.
:- module(stream_utils, [
    get_line/1, get_line/2, line/1, read_string_to_end/2, read_bytes_to_end/2, read_bytes/3,
    discard_to_end/1, copy_stream/3, write_string/1, write_string/2, write_bytes/1, write_bytes/2,
    file_to_string/2, string_to_file/2, file_to_bytes/2, bytes_to_file/2, output_to_file/2,
    open_input/2, close_input/1, open_output/2, close_output/1
], [regtypes]).
:- use_module(library(port_reify)).

:- regtype line/1.
line(end_of_file).
line(Codes) :- string(Codes).

:- pred read_string_to_end(Stream, Codes) : gnd(Stream) => string(Codes).
read_string_to_end(Stream, Codes) :-
    get_code(Stream, Code),
    ( Code < 0 -> Codes = [] ; Codes = [Code|Rest], read_string_to_end(Stream, Rest) ).

:- pred read_bytes_to_end(Stream, Bytes) : gnd(Stream) => bytelist(Bytes).
read_bytes_to_end(Stream, Bytes) :- read_bytes(Stream, 0.Inf, Bytes).

% Reads Limit bytes, or as many as are left.
:- pred read_bytes(_, Limit, Bytes) : gnd(Limit) => bytelist(Bytes).
read_bytes(Stream, Limit, Bytes) :-
    (   Limit > 0, get_byte(Stream, Byte), Byte >= 0
    ->  Bytes = [Byte|Rest], Fewer is Limit - 1, read_bytes(Stream, Fewer, Rest)
    ;   Bytes = []
    ).

:- pred discard_to_end(Stream) : gnd(Stream).
discard_to_end(Stream) :- get_byte(Stream, Byte), ( Byte < 0 -> true ; discard_to_end(Stream) ).

:- pred copy_stream(Input, Output, Count) : (gnd(Input), gnd(Output)) => int(Count).
copy_stream(Input, Output, Count) :- '$copy_bytes'(Input, Output, Count).

write_bytes(Bytes) :- current_output(Stream), write_bytes(Stream, Bytes).

:- pred write_bytes(_, Bytes) :: bytelist(Bytes).
write_bytes(Stream, Bytes) :- put_bytes(Bytes, Stream).

put_bytes([], _).
put_bytes([Byte|Bytes], Stream) :- put_byte(Stream, Byte), put_bytes(Bytes, Stream).

:- pred file_to_string(File, Codes) : nonvar(File) => string(Codes).
file_to_string(File, Codes) :-
    open(File, read, Stream), closing(read_string_to_end(Stream, Codes), Stream).

:- pred file_to_bytes(File, Bytes) : nonvar(File) => bytelist(Bytes).
file_to_bytes(File, Bytes) :-
    open(File, read, Stream), closing(read_bytes_to_end(Stream, Bytes), Stream).

:- pred string_to_file(Codes, File) : (string(Codes), nonvar(File)).
string_to_file(Codes, File) :-
    open(File, write, Stream), closing(write_string(Stream, Codes), Stream).

:- pred bytes_to_file(Bytes, File) : (bytelist(Bytes), nonvar(File)).
bytes_to_file(Bytes, File) :-
    open(File, write, Stream), closing(write_bytes(Stream, Bytes), Stream).

:- meta_predicate closing(goal, ?).
closing(Goal, Stream) :- once_port_reify(Goal, Port), close(Stream), port_call(Port).

% Runs the goal once, with the file as the current output.
:- pred output_to_file(_, File) : nonvar(File).
:- meta_predicate output_to_file(goal, ?).
output_to_file(Goal, File) :-
    open_output(File, Handle),
    once_port_reify(Goal, Port),
    close_output(Handle),
    port_call(Port).

% A handle remembers the stream that was current before, and closing makes that one current again.
:- pred open_input(File, _) : nonvar(File).
open_input(File, i(Before, Stream)) :-
    current_input(Before), open(File, read, Stream), set_input(Stream).

close_input(i(Before, Stream)) :- close(Stream), set_input(Before).

:- pred open_output(File, _) : nonvar(File).
open_output(File, o(Before, Stream)) :-
    current_output(Before), open(File, write, Stream), set_output(Stream).

close_output(o(Before, Stream)) :- close(Stream), set_output(Before).
