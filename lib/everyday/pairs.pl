% Lists of pairs Key-Value.
:- module(pairs, [
    pairs_keys_values/3, pairs_keys/2, pairs_values/2, group_pairs_by_key/2, transpose_pairs/2,
    map_list_to_pairs/3
], [assertions]).

:- pred pairs_keys_values(Pairs, Keys, Values) :: (list(Pairs), list(Keys), list(Values))
    => (list(Pairs), list(Keys), list(Values)).
pairs_keys_values(Pairs, Keys, Values) :-
    (   nonvar(Pairs) -> unzip(Pairs, Keys, Values)
    ;   nonvar(Keys) -> zip(Keys, Values, Pairs)
    ;   same_length(Values, Keys), zip(Keys, Values, Pairs)
    ).

unzip([], [], []).
unzip([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- unzip(Pairs, Keys, Values).

zip([], [], []).
zip([Key|Keys], [Value|Values], [Key-Value|Pairs]) :- zip(Keys, Values, Pairs).

same_length([], []).
same_length([_|Values], [_|Keys]) :- same_length(Values, Keys).

:- pred pairs_keys(Pairs, Keys) :: (list(Pairs), list(Keys)) => (list(Pairs), list(Keys)).
pairs_keys([], []).
pairs_keys([Key-_|Pairs], [Key|Keys]) :- pairs_keys(Pairs, Keys).

:- pred pairs_values(Pairs, Values) :: (list(Pairs), list(Values)) => (list(Pairs), list(Values)).
pairs_values([], []).
pairs_values([_-Value|Pairs], [Value|Values]) :- pairs_values(Pairs, Values).

% Groups has Key-Values for each run of pairs with identical keys.
:- pred group_pairs_by_key(Pairs, Groups) :: list(Pairs) => (list(Pairs), list(Groups)).
group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    run_of(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

run_of(Pairs, Key, Values, Rest) :-
    (   Pairs = [Same-Value|Later], Same == Key
    ->  Values = [Value|More], run_of(Later, Key, More, Rest)
    ;   Values = [], Rest = Pairs
    ).

% Swaps the key and the value of each pair, and sorts by the new keys.
:- pred transpose_pairs(Pairs, Transposed) :: list(Pairs) => (list(Pairs), list(Transposed)).
transpose_pairs(Pairs, Transposed) :- swapped(Pairs, Swapped), keysort(Swapped, Transposed).

swapped([], []).
swapped([Key-Value|Pairs], [Value-Key|Swapped]) :- swapped(Pairs, Swapped).

% Pairs each item with the key that the closure gives for it.
:- pred map_list_to_pairs(KeyOf, Items, Pairs) : cgoal(KeyOf) => (list(Items), list(Pairs)).
:- meta_predicate map_list_to_pairs(pred(2), ?, ?).
map_list_to_pairs(KeyOf, Items, Pairs) :- keyed(Items, KeyOf, Pairs).

keyed([], _, []).
keyed([Item|Items], KeyOf, [Key-Item|Pairs]) :- call(KeyOf, Item, Key), keyed(Items, KeyOf, Pairs).
