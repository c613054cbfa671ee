% Another name for the package dcg.
:- package(dcg_phrase).
:- use_package(dcg).
