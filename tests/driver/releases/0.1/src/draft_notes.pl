not Prolog at all.
