% The error terms of ISO's built-ins.
:- module(iso_errors, [main/0]).
:- include(harness).

case(atom_length(_, _), error(instantiation_error)).
case(atom_length(1, _), error(type_error(atom, 1))).
case(atom_length(a, -1), error(domain_error(not_less_than_zero, -1))).
case(atom_codes(_, [97|_]), error(instantiation_error)).
case(atom_codes(_, [-1]), error(representation_error(character_code))).
case(atom_chars(_, [a, f(b)]), error(type_error(character, f(b)))).
case(atom_chars(_, a), error(type_error(list, a))).
case(char_code(ab, _), error(type_error(character, ab))).
case(number_codes(a, _), error(type_error(number, a))).
case(number_chars(_, ['1', ' ']), error(syntax_error(illegal_number))).
case(atom_concat(a, _, _), error(instantiation_error)).
case(atom_concat(a, f(b), _), error(type_error(atom, f(b)))).
case(sub_atom(a, b, _, _, _), error(type_error(integer, b))).
case(sort([a|_], _), error(instantiation_error)).
case(sort([a], b), error(type_error(list, b))).
case(keysort([a], _), error(type_error(pair, a))).
case(bagof(_, _, _), error(instantiation_error)).
case(setof(X, X = 1, [a|b]), error(type_error(list, [a|b]))).
case(phrase(_, []), error(instantiation_error)).
case(phrase([a], b), error(type_error(list, b))).
case(op(1201, xfx, a), error(domain_error(operator_priority, 1201))).
case(op(200, yfy, a), error(domain_error(operator_specifier, yfy))).
case(op(200, xfx, ','), error(permission_error(modify, operator, ','))).
case(op(200, xfx, '|'), error(permission_error(create, operator, '|'))).
case(op(200, xf, +), error(permission_error(create, operator, +))).
case(( catch(op(200, xfx, [new, 1]), _, true), current_op(_, _, new) ), no).
case(current_op(_, _, 1), error(type_error(atom, 1))).
case(current_prolog_flag(none, _), error(domain_error(prolog_flag, none))).
case(set_prolog_flag(unknown, none), error(domain_error(flag_value, unknown + none))).
case(set_prolog_flag(bounded, true), error(permission_error(modify, flag, bounded))).
case(open(none, read, _), error(existence_error(source_sink, none))).
case(open('.', read, _), error(permission_error(open, source_sink, '.'))).
case(open(f(x), read, _), error(domain_error(source_sink, f(x)))).
case(open(f, none, _), error(domain_error(io_mode, none))).
case(open(f, write, s), error(uninstantiation_error(s))).
case(open(f, write, _, [none]), error(domain_error(stream_option, none))).
case(open(f, write, _, [alias(user_input)]), error(permission_error(open, source_sink, alias(user_input)))).
case(( open(f, write, _, [alias(b), type(binary)]), nl(b) ), error(permission_error(output, binary_stream, b))).
case(( close(b), put_byte(b, 1) ), error(existence_error(stream, b))).
case(close(user_output, [none]), error(domain_error(close_option, none))).
case(write(1, a), error(domain_error(stream_or_alias, 1))).
case(write(user_input, a), error(permission_error(output, stream, user_input))).
case(get_char(user_output, _), error(permission_error(input, stream, user_output))).
case(get_char(1), error(type_error(in_character, 1))).
case(get_byte(256), error(type_error(in_byte, 256))).
case(put_byte(256), error(type_error(byte, 256))).
case(put_char(1), error(type_error(character, 1))).
case(write_term(a, [quoted(1)]), error(domain_error(write_option, quoted(1)))).
case(write_term(a, [_]), error(instantiation_error)).
case(read_term(_, [none]), error(domain_error(read_option, none))).
case(stream_property(_, none), error(domain_error(stream_property, none))).
case(current_output(none), error(domain_error(stream, none))).
case(set_stream_position(user_input, none), error(domain_error(stream_position, none))).
case(functor(_, f(x), _), error(type_error(atomic, f(x)))).
