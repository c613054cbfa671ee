% Another name for the package dynamic, since every dynamic predicate shows its clauses.
:- package(dynamic_clauses).
:- use_package((dynamic)).
