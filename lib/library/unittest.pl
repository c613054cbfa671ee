% Ciao's test runner. Here `ciaobuild test` runs the tests, so a call to a runner is an existence
% error. A program that only imports this module runs.
:- module(unittest, [
    run_tests/3, run_tests_in_module/1, run_tests_in_module/2, run_tests_in_module/3,
    run_tests_in_module_check_exp_assrts/1, run_tests_in_dir_rec/3, show_test_output/2,
    statistical_summary/1, get_statistical_summary/2, test_option/1, test_action/1
], []).

:- impl_defined([
    run_tests/3, run_tests_in_module/1, run_tests_in_module/2, run_tests_in_module/3,
    run_tests_in_module_check_exp_assrts/1, run_tests_in_dir_rec/3, show_test_output/2,
    statistical_summary/1, get_statistical_summary/2, test_option/1, test_action/1
]).
