% Paths as atoms. Nothing here looks at the file system.
:- module(pathnames, [
    pathname/1, path_is_absolute/1, path_is_relative/1, path_is_basename/1, path_is_root/1,
    path_concat/3, path_split/3, path_basename/2, path_dirname/2, path_splitext/3, path_norm/2,
    path_get_relative/3, path_relocate/4, path_split_list/2, path_concat_list/2
], [regtypes]).
:- use_module(library(lists), [reverse/2]).

:- regtype pathname/1.
pathname(Path) :- atm(Path).

:- pred path_is_absolute(Path) : pathname(Path).
path_is_absolute(Path) :- sub_atom(Path, 0, 1, /).

:- pred path_is_relative(Path) : pathname(Path).
path_is_relative(Path) :- \+ path_is_absolute(Path).

:- pred path_is_basename(Path) : pathname(Path).
path_is_basename(Path) :- \+ sub_atom(Path, _, 1, _, /).

:- pred path_is_root(Path) : pathname(Path).
path_is_root(Path) :- Path \== '', trimmed(Path, '').

% Trimmed is Path without its trailing slashes.
trimmed(Path, Trimmed) :-
    ( atom_concat(Shorter, /, Path) -> trimmed(Shorter, Trimmed) ; Trimmed = Path ).

% Joins Directory and Name. If Name is absolute, Path is Name.
:- pred path_concat(Directory, Name, Path) : (pathname(Directory), pathname(Name))
    => pathname(Path).
path_concat(Directory, Name, Path) :-
    ( path_is_absolute(Name) -> Path = Name
    ; ( Directory == '' ; atom_concat(_, /, Directory) ) -> atom_concat(Directory, Name, Path)
    ; atom_concat(Directory, /, Folder), atom_concat(Folder, Name, Path)
    ).

% Name is what follows the last slash.
:- pred path_split(Path, Directory, Name) : pathname(Path) => (pathname(Directory), pathname(Name)).
path_split(Path, Directory, Name) :-
    after_last(Path, /, Last),
    atom_concat(Folder, Last, Path),
    ( path_is_root(Folder) -> Directory = Folder ; trimmed(Folder, Directory) ),
    Name = Last.

after_last(Text, Mark, Last) :-
    (   sub_atom(Text, _, 1, After, Mark)
    ->  sub_atom(Text, _, After, 0, Rest), after_last(Rest, Mark, Last)
    ;   Last = Text
    ).

:- pred path_basename(Path, Name) : pathname(Path) => pathname(Name).
path_basename(Path, Name) :- path_split(Path, _, Name).

:- pred path_dirname(Path, Directory) : pathname(Path) => pathname(Directory).
path_dirname(Path, Directory) :- path_split(Path, Directory, _).

% The extension starts at the last dot of the name, unless only dots come before that.
:- pred path_splitext(Path, Stem, Extension)
    => (pathname(Path), pathname(Stem), pathname(Extension)).
path_splitext(Path, Stem, Extension) :-
    (   var(Path)
    ->  true
    ;   path_basename(Path, Name),
        after_last(Name, '.', Letters),
        atom_concat('.', Letters, Found),
        atom_concat(Start, Found, Name),
        sub_atom(Start, _, 1, _, Char), Char \== '.'
    ->  Extension = Found
    ;   Extension = ''
    ),
    atom_concat(Stem, Extension, Path).

% Normal is Path without repeated slashes, . parts, and each .. together with the name before it.
:- pred path_norm(Path, Normal) : pathname(Path) => pathname(Normal).
path_norm(Path, Normal) :-
    path_split_list(Path, Parts),
    (   Parts = [Slashes|Names], path_is_root(Slashes)
    ->  ( Slashes == (//) -> Root = (//) ; Root = (/) )
    ;   Root = '', Names = Parts
    ),
    walk(Names, Root, [], Backward),
    reverse(Backward, Kept),
    path_concat_list([Root|Kept], Joined),
    ( Joined == '' -> Normal = '.' ; Normal = Joined ).

walk([], _, Here, Here).
walk([Name|Names], Root, Here, End) :-
    ( ( Name == '.' ; Name == '' ) -> Next = Here
    ; Name == '..', Here = [Last|Above], Last \== '..' -> Next = Above
    ; Name == '..', Root \== '' -> Next = Here
    ; Next = [Name|Here]
    ),
    walk(Names, Root, Next, End).

% Fails unless Path lies below Directory.
:- pred path_get_relative(Directory, Path, Relative)
    : (pathname(Directory), pathname(Path)) => pathname(Relative).
path_get_relative(Directory, Path, Relative) :-
    path_concat(Directory, '', Folder),
    atom_concat(Folder, Rest, Path),
    Rest \== '',
    trimmed(Rest, Relative).

% Moved is the new place of Path, which is at or below From, when From moves to To.
:- pred path_relocate(From, To, Path, Moved)
    : (pathname(From), pathname(To), pathname(Path)) => pathname(Moved).
path_relocate(From, To, Path, Moved) :-
    (   trimmed(From, Same), trimmed(Path, Same)
    ->  Moved = To
    ;   path_get_relative(From, Path, Relative), path_concat(To, Relative, Moved)
    ).

% Parts is the root, if there is one, and then each name. A final slash adds the empty name.
:- pred path_split_list(Path, Parts) : pathname(Path) => list(pathname, Parts).
path_split_list(Path, Parts) :- parts(Path, [], Parts).

parts(Path, Later, Parts) :-
    (   Path == ''
    ->  Parts = Later
    ;   path_is_root(Path)
    ->  Parts = [Path|Later]
    ;   path_split(Path, Directory, Name),
        parts(Directory, [Name|Later], Parts)
    ).

:- pred path_concat_list(Parts, Path) :: list(pathname, Parts) => pathname(Path).
path_concat_list(Parts, Path) :- extend(Parts, '', Path).

extend([], Path, Path).
extend([Part|Parts], Start, Path) :- path_concat(Start, Part, Longer), extend(Parts, Longer, Path).
