% Another name for the package classic.
:- package(default).
:- use_package(classic).
