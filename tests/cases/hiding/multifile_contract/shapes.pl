:- module(shapes, [report/1], [assertions, regtypes]).

:- hide box/1.
:- regtype box/1.
box(box(Side)) :- int(Side).

% Every clause here meets the postcondition, but others can add theirs.
:- multifile area/2.
:- pred area(Shape, Area) : nonvar(Shape) => int(Area).
area(square(_), 4).

:- multifile inspect/1.
:- pred inspect(Box) : box(Box).
inspect(_).

report(sized(Side)) :- !, inspect(box(Side)).
report(Shape) :- area(Shape, _).
