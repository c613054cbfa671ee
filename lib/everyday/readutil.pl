% Reading lines and files as lists of codes.
:- module(readutil, [read_line_to_codes/2, read_stream_to_codes/2], [assertions]).
:- use_module(library(stream_utils), [get_line/2, read_string_to_end/2]).

% Line is the next line without its ending, or end_of_file.
:- pred read_line_to_codes(Stream, Line) : gnd(Stream) => gnd(Line).
read_line_to_codes(Stream, Line) :- get_line(Stream, Line).

:- pred read_stream_to_codes(Stream, Codes) : gnd(Stream) => string(Codes).
read_stream_to_codes(Stream, Codes) :- read_string_to_end(Stream, Codes).
