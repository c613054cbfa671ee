% More on files and directories, built on the module system.
:- module(system_extra, [
    warn_on_nosuccess/1, ignore_nosuccess/1, empty_dir/1, del_dir_if_empty/1,
    move_file/2, move_files/2, move_if_diff/3, copy_files/2, copy_files/3, copy_files_nofail/3,
    del_file_nofail/1, del_files_nofail/1, backup_file/1, create_link/2,
    create_rel_link/2, relpath/3,
    file_to_line/2, replace_strings/3, replace_strings_in_file/3,
    set_file_perms/2, set_exec_perms/2, perms_term/1, valid_mode/1,
    mkpath/1, mkpath/2, mkpath_mode/1, mkpath_mode/2, mktempdir_in_tmp/2, rmtempdir/1,
    datime_atom/1, datime_atom/2, datime_string/1, datime_string/2, datime_to_string/2,
    set_file_owner/2, mkpath/3, mkpath_mode/3, istty/1
], [regtypes]).
:- use_module(engine(stream_basic), [fixed_absolute_file_name/3]).
:- use_module(library(lists), [append/3]).
:- use_module(library(messages), [warning_message/2]).
:- use_module(library(pathnames)).
:- use_module(library(process), [process_call/3]).
:- use_module(library(stream_utils)).
:- use_module(library(system)).

:- meta_predicate warn_on_nosuccess(goal).
warn_on_nosuccess(Goal) :-
    ( catch(Goal, _, fail) -> true ; warning_message("goal ~w did not succeed", [Goal]) ).

:- meta_predicate ignore_nosuccess(goal).
ignore_nosuccess(Goal) :- ( catch(Goal, _, fail) -> true ; true ).

:- pred empty_dir(Path) : atm(Path).
empty_dir(Path) :- is_directory(Path), directory_files(Path, [_, _]).

% Path is a directory, and not a link to one.
is_directory(Path) :- file_exists(Path), file_properties(Path, directory, '', _, _, _).

:- pred del_dir_if_empty(Path) : atm(Path).
del_dir_if_empty(Path) :- ( empty_dir(Path) -> delete_directory(Path) ; true ).

:- pred move_file(File, Directory) : (atm(File), atm(Directory)).
move_file(File, Directory) :-
    path_basename(File, Name),
    path_concat(Directory, Name, Target),
    rename_file(File, Target).

move_files(Files, Directory) :- forall(member(File, Files), move_file(File, Directory)).

% Kept is old if To had the same content already, and else new.
:- pred move_if_diff(From, To, Kept) : (atm(From), atm(To)) => atm(Kept).
move_if_diff(From, To, Kept) :-
    (   file_exists(To), same_content(From, To)
    ->  Kept = old
    ;   copy_file(From, To, [overwrite]), Kept = new
    ),
    delete_file(From).

same_content(One, Other) :- file_to_bytes(One, Bytes), file_to_bytes(Other, Bytes).

copy_files(Files, Directory) :- copy_files(Files, Directory, []).

copy_files(Files, Directory, Options) :-
    forall(member(File, Files), copy_file(File, Directory, Options)).

copy_files_nofail(Files, Directory, Options) :-
    forall(member(File, Files), ignore_nosuccess(copy_file(File, Directory, Options))).

del_file_nofail(File) :- ignore_nosuccess(delete_file(File)).

del_files_nofail(Files) :- forall(member(File, Files), del_file_nofail(File)).

% Copies File to File.bak~N~, with the first N that is free, unless the last copy is the same.
:- pred backup_file(File) : atm(File).
backup_file(File) :- ( file_exists(File) -> backup(File, 0, changed) ; true ).

backup(File, Number, Change) :-
    format_to_string("~w.bak~~~d~~", [File, Number], Codes),
    atom_codes(Copy, Codes),
    (   file_exists(Copy)
    ->  ( same_content(File, Copy) -> Since = unchanged ; Since = changed ),
        Next is Number + 1,
        backup(File, Next, Since)
    ;   Change == changed
    ->  copy_file(File, Copy)
    ;   true
    ).

:- pred create_link(Target, Link) : (atm(Target), atm(Link)).
create_link(Target, Link) :- del_file_nofail(Link), '$symlink'(Target, Link).

:- pred create_rel_link(Target, Link) : (atm(Target), atm(Link)).
create_rel_link(Target, Link) :-
    path_dirname(Link, Directory),
    relpath(Directory, Target, Relative),
    create_link(Relative, Link).

% Way is the path To relative to the directory From if both are absolute, and otherwise To.
:- pred relpath(From, To, Way) : (atm(From), atm(To)) => atm(Way).
relpath(From, To, Way) :-
    (   path_split_list(From, [/|Up]), path_split_list(To, [/|Down])
    ->  steps(Up, Down, Steps), path_concat_list(Steps, Way)
    ;   Way = To
    ).

steps(Up, Down, Steps) :-
    ( Up = [Same|Ups], Down = [Same|Downs] -> steps(Ups, Downs, Steps) ; climb(Up, Down, Steps) ).

climb([], Down, Down).
climb([_|Up], Down, ['..'|Steps]) :- climb(Up, Down, Steps).

% Line is the text of the file, without its last newline.
:- pred file_to_line(File, Line) : atm(File) => string(Line).
file_to_line(File, Line) :-
    file_to_string(File, Text),
    ( append(Start, "\n", Text) -> Line = Start ; Line = Text ).

% Applies each [Old, New] in turn, to every occurrence.
replace_strings([], Text, Text).
replace_strings([[Old, New]|Changes], Text, Result) :-
    replace(Text, Old, New, Changed),
    replace_strings(Changes, Changed, Result).

replace([], _, _, []).
replace([Code|Codes], Old, New, Result) :-
    (   Old = [_|_], append(Old, Rest, [Code|Codes])
    ->  append(New, Later, Result)
    ;   Rest = Codes, Result = [Code|Later]
    ),
    replace(Rest, Old, New, Later).

replace_strings_in_file(Changes, From, To) :-
    file_to_string(From, Text),
    replace_strings(Changes, Text, Result),
    string_to_file(Result, To).

% perms(User, Group, Others) gives the permissions of each of the three.
:- regtype perms_term/1.
perms_term(perms(User, Group, Others)) :- valid_mode(User), valid_mode(Group), valid_mode(Others).

% In a mode, X means x for a directory, and leaves a file's execute permission as it is.
:- regtype valid_mode/1.
valid_mode('').
valid_mode(x).
valid_mode('X').
valid_mode(w).
valid_mode(wx).
valid_mode(wX).
valid_mode(r).
valid_mode(rx).
valid_mode(rX).
valid_mode(rw).
valid_mode(rwx).
valid_mode(rwX).

:- pred set_file_perms(File, _) : atm(File).
set_file_perms(File, Permissions) :-
    file_properties(File, Type, _, _, Old, _),
    ( Type == directory -> Runnable = 0o111 ; Runnable = Old ),
    mode(Permissions, Runnable, Mode),
    chmod(File, Mode).

:- pred set_exec_perms(File, _) : atm(File).
set_exec_perms(File, Permissions) :- mode(Permissions, 0o111, Mode), chmod(File, Mode).

mode(Permissions, Runnable, Mode) :-
    bits(Permissions, r, Read), bits(Permissions, w, Write),
    bits(Permissions, x, Run), bits(Permissions, 'X', MayRun),
    Mode is 4 * Read + 2 * Write + (Run \/ (MayRun /\ Runnable)).

bits(perms(User, Group, Others), Letter, Bits) :-
    bit(User, Letter, High), bit(Group, Letter, Middle), bit(Others, Letter, Low),
    Bits is 64 * High + 8 * Middle + Low.

bit(Letters, Letter, Bit) :- ( sub_atom(Letters, _, 1, _, Letter) -> Bit = 1 ; Bit = 0 ).

% These make a directory, and those above it that are missing.
mkpath(Path) :- mkpath_mode(Path).

mkpath(Path, Permissions) :- mkpath(Path, Permissions, _).

mkpath(Path, Permissions, Owner) :- mode(Permissions, 0o111, Mode), mkpath_mode(Path, Mode, Owner).

mkpath_mode(Path) :- mkpath_mode(Path, 0o777).

:- pred mkpath_mode(Path, _) : atm(Path).
mkpath_mode(Path, Mode) :- mkpath_mode(Path, Mode, _).

% An unbound owner leaves the directories to the user who runs the program.
:- pred mkpath_mode(Path, _, _) : atm(Path).
mkpath_mode(Path, Mode, Owner) :-
    (   ( Path == '' ; file_exists(Path) )
    ->  true
    ;   path_dirname(Path, Above),
        mkpath_mode(Above, Mode, Owner),
        (   file_exists(Path)
        ->  true
        ;   make_directory(Path, Mode), ( var(Owner) -> true ; set_file_owner(Path, Owner) )
        )
    ).

% The owner is a user's name, or owner(User, Group).
:- pred set_file_owner(File, Owner) : (atm(File), gnd(Owner)).
set_file_owner(File, Owner) :-
    (   Owner = owner(User, Group)
    ->  atom_concat(User, :, Start), atom_concat(Start, Group, Name)
    ;   Name = Owner
    ),
    fixed_absolute_file_name(File, '.', Path),
    process_call(path(chown), [--, Name, Path], []).

% Whether one of the three standard descriptors is a terminal.
:- pred istty(Descriptor) : int(Descriptor).
istty(Descriptor) :-
    atom_number(Number, Descriptor),
    process_call(path(test), ['-t', Number], [status(0)]).

% Makes a temporary directory with a marker file, without which rmtempdir/1 refuses to remove it.
:- pred mktempdir_in_tmp(Template, Path) : atm(Template) => atm(Path).
mktempdir_in_tmp(Template, Path) :-
    mktemp_in_tmp(Template, Path),
    delete_file(Path),
    make_directory(Path, 0o700),
    mark(Path, Mark),
    touch(Mark).

mark(Path, Mark) :- path_concat(Path, 'CREATED_WITH_MKTEMPDIR', Mark).

:- pred rmtempdir(Path) : atm(Path).
rmtempdir(Path) :-
    (   mark(Path, Mark), file_exists(Mark)
    ->  remove(Path)
    ;   throw(error(not_created_by_mktempdir_in_tmp(Path), rmtempdir/1))
    ).

remove(Path) :-
    (   is_directory(Path)
    ->  directory_files(Path, Names),
        forall(( member(Name, Names), Name \== '.', Name \== '..' ),
               ( path_concat(Path, Name, Inner), remove(Inner) )),
        delete_directory(Path)
    ;   delete_file(Path)
    ).

% These write a time, or else the present, as 2024-01-31 23:59:00.
datime_atom(Atom) :- datime_atom(_, Atom).

datime_atom(Time, Atom) :- datime_string(Time, Codes), atom_codes(Atom, Codes).

datime_string(Codes) :- datime_string(_, Codes).

datime_string(Time, Codes) :-
    datime(Time, Year, Month, Day, Hour, Minute, Second, _, _),
    datime_to_string(datime(Year, Month, Day, Hour, Minute, Second), Codes).

datime_to_string(datime(Y, Mo, D, H, Mi, S), Codes) :-
    format_to_string("~d-~d~d-~d~d ~d~d:~d~d:~d~d", [
        Y, Mo // 10, Mo mod 10, D // 10, D mod 10,
        H // 10, H mod 10, Mi // 10, Mi mod 10, S // 10, S mod 10
    ], Codes).
