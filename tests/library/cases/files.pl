% Streams, files, directories, time and the environment.
:- module(files, [main/0]).
:- use_module(library(stream_utils)).
:- use_module(library(system_extra)).
:- use_module(library(process)).
:- include(harness).

:- multifile file_search_path/2.
:- dynamic file_search_path/2.
file_search_path(data, missing).
file_search_path(data, shelf).

reading(Text, Options, Stream, Goal) :-
    atom_codes(Text, Codes), string_to_file(Codes, 'in.txt'),
    open('in.txt', read, Stream, Options), once(Goal), close(Stream).

case(reading('ab', [], S, ( peek_char(S, A), get_char(S, B), get_code(S, C), get_char(S, D) )), [A,B,C,D] = [[a,a,98,end_of_file]]).
case(reading('é', [], S, ( peek_byte(S, A), get_code(S, B), at_end_of_stream(S) )), A-B = [195-233]).
case(reading('', [alias(empty)], S, ( get_char(S, _), get_char(empty, _) )), error(permission_error(input, past_end_of_stream, empty))).
case(reading('', [eof_action(eof_code)], S, ( get_code(S, _), get_code(S, C) )), C = [-1]).
case(reading('a\nbc', [], S, ( skip_line(S), get_char(S, _), line_count(S, L), line_position(S, P) )), L-P = [1-1]).
case(reading('a. b. c.', [reposition(true)], S, ( read(S, _), stream_property(S, position(P)), read(S, B), set_stream_position(S, P), read(S, C) )), B-C = [b-b]).
case(reading('"a". "a".', [], S, ( set_prolog_flag(double_quotes, atom), read(S, A), set_prolog_flag(double_quotes, codes), read(S, B) )), A-B = [a-[97]]).
case(reading('x(''x'').', [], S, ( char_conversion(x, y), set_prolog_flag(char_conversion, on), read(S, T), set_prolog_flag(char_conversion, off) )), T = [y(x)]).
case(( bytes_to_file([233, 97], 'latin.txt'), file_to_string('latin.txt', S) ), S = [[233, 97]]).
case(( tell('t.txt'), write('t(1).'), telling(F), told, see(F), read(T), seen ), F-T = ['t.txt'-t(1)]).
case(( mkpath('d/e'), touch('d/f'), directory_files(d, L), sort(L, M) ), M = [['.', '..', e, f]]).
case(( string_to_file("abc", 'd/f'), copy_file('d/f', 'd/e'), file_property('d/e/f', size(N)) ), N = [3]).
case(copy_file('d/f', 'd/e/f'), error(permission_error(modify, source_sink, 'd/e/f'))).
case(( copy_file('d/f', 'd/f', [overwrite]), copy_file('d/f', 'd/e/f', [append]), file_to_string('d/e/f', S) ), S = ["abcabc"]).
case(( working_directory(Old, d), rename_file(f, g), cd(Old), file_exists('d/g'), \+ file_exists('d/f') ), yes).
case(( set_file_perms('d/g', perms(rwX, r, '')), fmode('d/g', M) ), M = [0o640]).
case(( backup_file('d/g'), backup_file('d/g'), file_exists('d/g.bak~0~'), \+ file_exists('d/g.bak~1~') ), yes).
case(( create_link(g, 'd/link'), file_property('d/link', linkto(T)) ), T = [g]).
case(delete_directory(d), error(permission_error(modify, source_sink, d))).
case(delete_file(none), error(existence_error(source_sink, none))).
case(( mktempdir_in_tmp('caseXXXXXX', D), rmtempdir(D), file_exists(D) ), no).
case(relpath('/a/b/c', '/a/d/e', P), P = ['../../d/e']).
case(replace_strings([["ab", "x"], ["x", "yy"]], "cabab", S), S = ["cyyyy"]).
case(fixed_absolute_file_name('../b/./c', '/x/y', P), P = ['/x/b/c']).
case(( setenvstr('CASE', "a:b"), current_env('CASE', V), extract_paths(V, L), del_env('CASE'), \+ getenvstr('CASE', _) ), L = [[a, b]]).
case(( datime(T, 2024, 2, 29, 12, 5, 0, W, Y), datime_atom(T, A) ), W/Y/A = [4/59/'2024-02-29 12:05:00']).
case(( mkpath('shelf/tables'), touch('shelf/tables/prices.pl'), absolute_file_name(data(tables/prices), P), absolute_file_name('shelf/tables/prices.pl', P) ), yes).
case(absolute_file_name(data(absent), _), error(existence_error(source_sink, data(absent)))).
case(( pipe(R, W), write(W, 'a(1).'), close(W), read(R, T), close(R) ), T = [a(1)]).
case(( shell('exit 3', Code), \+ shell('exit 1'), system('exit 1') ), Code = [3]).
case(process_call(path(tr), [a, b], [stdin(string("banana")), stdout(string(S))]), S = ["bbnbnb"]).
case(process_call(path(cat), [], [stdin(terms([f('A'), 1])), stdout(terms(Ts))]), Ts = [[f('A'), 1]]).
case(process_call(path(sort), [], [stdin(atmlist([b, a])), stdout(atmlist(As))]), As = [[a, b]]).
case(process_call(path(sh), ['-c', 'echo $WORD >&2'], [env(['WORD'=hi]), stdout(line(L)), stderr(stdout)]), L = ["hi"]).
case(process_call(path(ls), [], [cwd(shelf), stdout(line(L))]), L = ["tables"]).
case(process_call(path(false), [], []), error(return_code(1, pcall(path(false), [], [])))).
case(process_call('./absent', [], []), error(existence_error(source_sink, './absent'))).
case(( process_call(path(cat), [], [stdin(pipe(In)), stdout(pipe(Out)), background(P)]), write(In, 'x.'), close(In), read(Out, T), close(Out), process_join(P), process_is_joined(P) ), T = [x]).
case(( process_call(path(sleep), ['60'], [background(P), status(Code)]), process_kill(P), process_join(P) ), Code = [-9]).
case(( process_pipe([process_call(path(sort), [], []), process_call(path(head), ['-1'], [])], [stdin(atmlist([b, a])), stdout(line(L))]) ), L = ["a"]).
case(absolute_file_name(user, P), P = [user]).
case(( absolute_file_name(shelf, D), set_env('HOME', D), set_env('SHELF', D), string_to_file("x", '~/a.txt'), file_to_string('$SHELF/a.txt', S), absolute_file_name('~', D) ), S = ["x"]).
case(( string_to_file("x", '$unset'), file_exists('./$unset') ), yes).
case(( process_call(path(id), ['-u'], [stdout(atmlist([User]))]), mkpath('own/inner', perms(rwx, '', ''), User), fmode('own/inner', M) ), M = [0o700]).
case(istty(1), no).
case(( string_to_file("f(M, B, _, X, M, C).", 'term.txt'), open('term.txt', read, S),
       read_term(S, T, [dictionary(D)]), close(S) ),
     T-D = [f(M, B, _, X, M, C)-dic("M", [M], dic("B", [B|_], _, dic("C", [C|_], _, _)),
                                              dic("X", [X|_], _, _))]).
