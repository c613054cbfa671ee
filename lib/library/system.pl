% Files, directories, time, the environment and the shell.
:- module(system, [
    now/1, datime/1, datime/9, datime_struct/1, pause/1,
    getenvstr/2, setenvstr/2, set_env/2, del_env/1, current_env/2, extract_paths/2,
    get_home/1, get_tmp_dir/1, dev_null/1, find_executable/2, using_windows/0,
    current_host/1, current_executable/1, get_pid/1, get_uid/1, get_gid/1, get_numcores/1,
    working_directory/2, cd/1, directory_files/2, make_directory/1, make_directory/2,
    delete_directory/1, delete_file/1, rename_file/2, touch/1, mktemp/2, mktemp_in_tmp/2,
    copy_file/2, copy_file/3, copy_option/1, copy_options/1,
    file_exists/1, file_exists/2, file_property/2, file_properties/6, modif_time/2, modif_time0/2,
    fmode/2, chmod/2, chmod/3, set_exec_mode/2,
    shell/0, shell/1, shell/2, system/1, system/2, wait/2, kill/2, umask/2, fd_dup/2, fd_close/1,
    get_pwnam/1, get_grnam/1, system_error_report/1,
    winpath/2, winpath/3, winpath_c/3, cyg2win/3, cyg2win_a/3, no_swapslash/3
], [regtypes]).

% Descriptors, accounts and Windows are not supported. Programs that name these can be checked, and
% a call to one is an existence error.
:- impl_defined([
    umask/2, fd_dup/2, fd_close/1, get_pwnam/1, get_grnam/1, system_error_report/1,
    winpath/2, winpath/3, winpath_c/3, cyg2win/3, cyg2win_a/3, no_swapslash/3
]).

:- regtype datime_struct/1.
datime_struct(datime(Year, Month, Day, Hour, Minute, Second)) :-
    int(Year), int(Month), int(Day), int(Hour), int(Minute), int(Second).

:- pred datime(Now) => datime_struct(Now).
datime(datime(Year, Month, Day, Hour, Minute, Second)) :-
    now(Time),
    datime(Time, Year, Month, Day, Hour, Minute, Second, _, _).

:- pred pause(Seconds) : gnd(Seconds).
pause(Seconds) :- '$milliseconds'(Start), End is Start + 1000 * Seconds, nap_until(End).

nap_until(End) :- '$nap', '$milliseconds'(Now), ( Now > End -> true ; nap_until(End) ).

% Waits for a child process, and fails for any other. Code is negative if a signal ended it.
:- pred wait(Pid, Code) : int(Pid) => int(Code).
wait(Pid, Code) :-
    ( '$has_ended'(Pid, Found) -> integer(Found), Code = Found ; '$nap', wait(Pid, Code) ).

% These run the shell that SHELL names. shell/1 fails unless the command succeeds.
shell :- shell('', 0).

shell(Command) :- shell(Command, 0).

:- pred shell(Command, Code) : atm(Command) => int(Code).
shell(Command, Code) :-
    ( current_env('SHELL', Shell), Shell \== '' -> true ; Shell = '/bin/sh' ),
    ( Command == '' -> Arguments = [] ; Arguments = ['-c', Command] ),
    '$spawn'([Shell|Arguments], '.', [], [user_input, user_output, user_error], false, Pid),
    wait(Pid, Code).

system(Command) :- shell(Command, _).

system(Command, Code) :- shell(Command, Code).

:- pred getenvstr(Name, Codes) => (atm(Name), string(Codes)).
getenvstr(Name, Codes) :- current_env(Name, Value), atom_codes(Value, Codes).

:- pred setenvstr(Name, Codes) : (atm(Name), string(Codes)).
setenvstr(Name, Codes) :- atom_codes(Value, Codes), set_env(Name, Value).

% Splits a search path at its colons, and drops the empty parts.
:- pred extract_paths(Joined, Paths) : atm(Joined) => list(atm, Paths).
extract_paths(Joined, Paths) :-
    (   sub_atom(Joined, Before, 1, After, :)
    ->  sub_atom(Joined, 0, Before, _, First),
        sub_atom(Joined, _, After, 0, Others),
        extract_paths(Others, Rest)
    ;   First = Joined, Rest = []
    ),
    ( First == '' -> Paths = Rest ; Paths = [First|Rest] ).

get_home(Directory) :- current_env('HOME', Directory).

get_tmp_dir(Directory) :-
    (   current_env('TMPDIR', Given), Given \== ''
    ->  '$absolute_path'(Given, Directory)
    ;   Directory = '/tmp'
    ).

dev_null('/dev/null').

using_windows :- fail.

:- pred find_executable(Name, Path) : atm(Name) => atm(Path).
find_executable(Name, Path) :-
    (   sub_atom(Name, 0, 1, /)
    ->  Found = Name
    ;   current_env('PATH', Joined),
        extract_paths(Joined, Directories),
        member(Directory, Directories),
        inside(Directory, Name, Found)
    ),
    file_exists(Found, 1),
    file_property(Found, type(regular)),
    !,
    Path = Found.

inside(Directory, Name, Path) :- atom_concat(Directory, /, Folder), atom_concat(Folder, Name, Path).

get_uid(User) :- '$user_and_group'(User, _).

get_gid(Group) :- '$user_and_group'(_, Group).

:- pred cd(Directory) : atm(Directory).
cd(Directory) :- working_directory(_, Directory).

:- pred make_directory(Directory) : atm(Directory).
make_directory(Directory) :- make_directory(Directory, 0o777).

:- pred mktemp_in_tmp(Template, File) : atm(Template) => atm(File).
mktemp_in_tmp(Template, File) :-
    get_tmp_dir(Directory),
    inside(Directory, Template, Placed),
    mktemp(Placed, File).

:- regtype copy_option/1.
copy_option(overwrite).
copy_option(timestamp).
copy_option(symlink).
copy_option(append).

:- regtype copy_options/1.
copy_options(Options) :- list(copy_option, Options).

:- pred copy_file(From, To) : (atm(From), atm(To)).
copy_file(From, To) :- copy_file(From, To, []).

% If To is a directory, the copy goes inside it.
:- pred copy_file(From, To, _) : (atm(From), atm(To)).
copy_file(From, To, Options) :-
    (   file_exists(To), file_property(To, type(directory))
    ->  last_part(From, Name), inside(To, Name, Target)
    ;   Target = To
    ),
    (   member(append, Options)
    ->  open(From, read, Input), open(Target, append, Output),
        '$copy_bytes'(Input, Output, _),
        close(Input), close(Output)
    ;   file_exists(Target), \+ member(overwrite, Options)
    ->  throw(error(permission_error(modify, source_sink, Target), copy_file/3))
    ;   member(symlink, Options)
    ->  ( file_exists(Target) -> delete_file(Target) ; true ),
        '$symlink'(From, Target)
    ;   '$copy_file'(From, Target),
        ( member(timestamp, Options) -> '$copy_time'(From, Target) ; true )
    ).

last_part(Path, Name) :-
    (   sub_atom(Path, _, 1, After, /)
    ->  sub_atom(Path, _, After, 0, Rest), last_part(Rest, Name)
    ;   Name = Path
    ).

:- pred file_exists(File) : atm(File).
file_exists(File) :- file_exists(File, 0).

:- pred file_property(File, _) : atm(File).
file_property(File, Property) :-
    file_properties(File, Type, Link, Time, Mode, Size),
    member(Property, [type(Type), linkto(Link), mod_time(Time), mode(Mode), size(Size)]),
    Property \== linkto('').

% Time is when the file was last modified. Fails if there is no such file.
:- pred modif_time(File, Time) : atm(File) => int(Time).
modif_time(File, Time) :- file_exists(File), file_properties(File, _, _, Time, _, _).

:- pred modif_time0(File, Time) : atm(File) => int(Time).
modif_time0(File, Time) :- ( modif_time(File, Found) -> Time = Found ; Time = 0 ).

:- pred fmode(File, Mode) : atm(File) => int(Mode).
fmode(File, Mode) :- file_properties(File, _, _, _, Mode, _).

:- pred chmod(File, Old, _) : atm(File) => int(Old).
chmod(File, Old, New) :- fmode(File, Old), ( Old == New -> true ; chmod(File, New) ).

% Gives Executable the mode of Source, and lets those who may read it run it.
:- pred set_exec_mode(Source, Executable) : (atm(Source), atm(Executable)).
set_exec_mode(Source, Executable) :-
    fmode(Source, Mode),
    Runnable is Mode \/ ((Mode /\ 0o444) >> 2),
    chmod(Executable, Runnable).
