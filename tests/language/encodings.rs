//! Files as people save them give the clean file's result, or a message that names the cause.

use serde_json::Value;

use crate::common::Project;

const PROGRAM: &str = ":- module(_, [main/0]).\n\
    main :- Größe = 'café', atom_length(Größe, N), write(Größe-N), nl, write(\"a\\\nb\"), nl.\n\
    unused(Lonely).";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn utf32(text: &str, unit: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(unit).collect()
}

fn project_with(bytes: impl AsRef<[u8]>) -> Project {
    let project = Project::new(&[]);
    project.write("my files/main.pl", bytes);
    project
}

/// The code, line and column of each finding.
fn findings(project: &Project) -> Vec<(String, u64, u64)> {
    let report = project.check_json(&[]);
    let place = |found: &Value| {
        let number = |name: &str| found[name].as_u64().unwrap();
        (found["code"].as_str().unwrap().to_owned(), number("line"), number("column"))
    };
    report["diagnostics"].as_array().unwrap().iter().map(place).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_output_and_places() {
    let marked = format!("\u{FEFF}{PROGRAM}");
    let variants: [(&str, Vec<u8>); 11] = [
        ("no final newline", PROGRAM.into()),
        ("UTF-8 with a mark", marked.clone().into()),
        ("CRLF", PROGRAM.replace('\n', "\r\n").into()),
        ("CR", PROGRAM.replace('\n', "\r").into()),
        ("Ctrl-Z at the end", format!("{PROGRAM}\r\n\u{1A}").into()),
        ("UTF-16LE with a mark", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE with a mark", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE", utf16(PROGRAM, u16::to_le_bytes)),
        ("UTF-16BE", utf16(PROGRAM, u16::to_be_bytes)),
        ("UTF-32LE with a mark", utf32(&marked, u32::to_le_bytes)),
        ("UTF-32BE", utf32(PROGRAM, u32::to_be_bytes)),
    ];
    for (name, bytes) in variants {
        let project = project_with(bytes);
        assert_eq!(project.run("my files/main.pl", &[]).success(), "café-4\n[97,98]\n", "{name}");
        assert_eq!(findings(&project), [("singleton-variable".into(), 4, 8)], "{name}");
    }
}

#[test]
fn latin_1_is_read_with_a_warning_at_its_first_character() {
    let project = project_with(PROGRAM.chars().map(|c| c as u8).collect::<Vec<u8>>());
    assert_eq!(project.run("my files/main.pl", &[]).success(), "café-4\n[97,98]\n");
    let expected = [("legacy-encoding".into(), 2, 11), ("singleton-variable".into(), 4, 8)];
    assert_eq!(findings(&project), expected);
}

#[test]
fn windows_punctuation_is_not_read_as_control_characters() {
    let project = project_with(b"main :- write('\x93\x80\x94'), nl.");
    assert_eq!(project.run("my files/main.pl", &[]).success(), "“€”\n");
}

#[test]
fn a_script_line_is_skipped_and_still_counted() {
    let project = project_with(format!("#!/usr/bin/env ciaobuild\n{PROGRAM}"));
    assert_eq!(findings(&project), [("singleton-variable".into(), 5, 8)]);
}

#[test]
fn bytes_that_fit_no_encoding_are_refused_where_they_stand() {
    let mixed = ["a('é').\nb('".as_bytes(), b"\xE9').\n"].concat();
    let lone_surrogate = [utf16("a.\nb('", u16::to_le_bytes), vec![0x00, 0xD8, b'x', 0]].concat();
    for bytes in [mixed, lone_surrogate] {
        assert_eq!(findings(&project_with(bytes)), [("unreadable-file".into(), 2, 4)]);
    }
}

#[test]
fn a_binary_file_gets_one_diagnostic() {
    let project = project_with(b"\x7FELF\x02\x01\x01\0\0\0\xFF\xFE(((. )). ");
    assert_eq!(findings(&project), [("unreadable-file".into(), 1, 1)]);
}

#[test]
fn a_perl_file_gets_one_diagnostic() {
    for perl in [
        "#!/usr/bin/perl -w\nmy $x = 1.5;\nprint \"a. b. c.\";\n",
        "# Counts words.\n\nuse strict;\nuse warnings;\nprint $a . $b . \"\\n\";\n",
        "package Words;\nsub count { return 1. }\n",
    ] {
        assert_eq!(findings(&project_with(perl)), [("perl-file".into(), 1, 1)], "{perl}");
    }
}

#[test]
fn prolog_that_looks_a_little_like_perl_is_read() {
    let project = project_with("use :- write(a) ;\n    write(b).\nmain :- use, nl.\n");
    assert_eq!(project.run("my files/main.pl", &[]).success(), "a\n");
}
