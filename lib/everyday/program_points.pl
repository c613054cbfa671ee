% What a program point means in a goal that is built at run time: nothing, as on Ciao.
:- module(program_points, [check/1, trust/1, true/1, false/1], []).

check(_).
trust(_).
true(_).
false(_).
