% Assertions, with the basic properties.
:- package(assertions).
:- use_package(assertions_basic).
:- use_module([engine(basic_props), library(program_points)]).
