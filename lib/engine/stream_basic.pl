% Opening, choosing and closing streams.
:- module(stream_basic, [
    open/3, open/4, close/1, set_input/1, current_input/1, set_output/1, current_output/1,
    character_count/2, line_count/2, line_position/2, flush_output/0, flush_output/1, clearerr/1,
    current_stream/3, stream_code/2, absolute_file_name/2, absolute_file_name/7,
    fixed_absolute_file_name/3, pipe/2,
    io_mode/1, atm_or_int/1, stream/1, stream_alias/1, sourcename/1, open_option_list/1
], [regtypes]).

% The folders of an alias, as in data(tables/prices). Programs add to these.
:- multifile file_search_path/2, library_directory/1.
:- dynamic file_search_path/2, library_directory/1.

:- regtype stream/1.
stream(Alias) :- atm(Alias).
stream('$stream'(Number)) :- int(Number).

:- regtype stream_alias/1.
stream_alias(user).
stream_alias(user_input).
stream_alias(user_output).
stream_alias(user_error).

:- regtype io_mode/1.
io_mode(read).
io_mode(write).
io_mode(append).

:- regtype atm_or_int/1.
atm_or_int(Atom) :- atm(Atom).
atm_or_int(Integer) :- int(Integer).

:- regtype sourcename/1.
sourcename(Name) :- cgoal(Name).

:- regtype open_option_list/1.
open_option_list(Options) :- list(Options).

% Enumerates the streams that are open on a file.
:- pred current_stream(File, Mode, _) => (atm(File), atm(Mode)).
current_stream(File, Mode, Stream) :-
    stream_property(Stream, file_name(File)),
    stream_property(Stream, mode(Mode)).

% The standard streams have the numbers of their file descriptors.
stream_code(Stream, Code) :-
    ( numbered(Stream, Code) -> true ; Stream = '$stream'(Code) ).

numbered(user_input, 0).
numbered(user_output, 1).
numbered(user_error, 2).

% Path is the absolute form of Name, with .pl added if such a file exists.
:- pred absolute_file_name(Name, Path) : sourcename(Name) => atm(Path).
absolute_file_name(Name, Path) :-
    ( Name == user -> Path = user ; absolute_file_name(Name, '_opt', '.pl', '.', Path, _, _) ).

% Tries Name with Variant and Suffix, then with Suffix, then alone. Base is Path without them.
:- pred absolute_file_name(Name, Variant, Suffix, Directory, Path, Base, _)
    : (sourcename(Name), atm(Variant), atm(Suffix), atm(Directory)) => (atm(Path), atm(Base)).
absolute_file_name(Name, Variant, Suffix, Directory, Path, Base, Folder) :-
    (   compound(Name), Name =.. [Alias, Inner]
    ->  relative_path(Inner, Relative),
        (   alias_folder(Alias, Root), atom(Root),
            located(Relative, Variant, Suffix, Root, Found, Stem),
            file_exists(Found, 0)
        ->  true
        ;   current_prolog_flag(fileerrors, on),
            throw(error(existence_error(source_sink, Name), absolute_file_name/7))
        )
    ;   atom(Name)
    ->  located(Name, Variant, Suffix, Directory, Found, Stem)
    ;   throw(error(domain_error(source_sink, Name), absolute_file_name/7))
    ),
    Path = Found, Base = Stem,
    fixed_absolute_file_name('..', Found, Folder).

alias_folder(library, Folder) :- library_directory(Folder).
alias_folder('.', '.').
alias_folder(Alias, Folder) :- file_search_path(Alias, Folder).

relative_path(Steps, Path) :-
    (   atom(Steps)
    ->  Path = Steps
    ;   nonvar(Steps), Steps = Above/Name, atom(Name)
    ->  relative_path(Above, Start), atom_concat(Start, /, Folder), atom_concat(Folder, Name, Path)
    ;   throw(error(domain_error(module_spec, Steps), absolute_file_name/7))
    ).

located(Name, Variant, Suffix, Directory, Path, Base) :-
    fixed_absolute_file_name(Name, Directory, Plain),
    atom_concat(Variant, Suffix, Both),
    (   ( Ending = Both ; Ending = Suffix ),
        atom_concat(Plain, Ending, Found),
        file_exists(Found, 0)
    ->  Path = Found, Base = Plain
    ;   Path = Plain,
        ( atom_concat(Stem, Suffix, Plain) -> Base = Stem ; Base = Plain )
    ).

:- pred fixed_absolute_file_name(Name, Directory, Path)
    : (sourcename(Name), atm(Directory)) => atm(Path).
fixed_absolute_file_name(Name, Directory, Path) :-
    (   ( sub_atom(Name, 0, 1, First), starts_at_root(First) ; Directory == '' )
    ->  Joined = Name
    ;   atom_concat(Directory, /, Folder), atom_concat(Folder, Name, Joined)
    ),
    '$absolute_path'(Joined, Path).

starts_at_root(/).
starts_at_root(~).
starts_at_root($).
