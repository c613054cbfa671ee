//! Generates a project of layered modules, each a small library with assertions.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

const MODULES_PER_LAYER: usize = 50;

/// The templates of modules, in which `@` stands for the module's name. Each defines the same type
/// and operations.
const SHAPES: [&str; 3] =
    [include_str!("tree.pl.in"), include_str!("queue.pl.in"), include_str!("heap.pl.in")];
const COMMON: &str = include_str!("common.pl.in");

/// The template of a predicate that uses an import, in which `?` stands for the import's name.
const CLIENT: &str = "
:- pred @_through_?(Keys, Total) : list(int, Keys) => int(Total).
@_through_?(Keys, Total) :-
    ?_new(Empty),
    ?_add_all(Keys, Empty, Full),
    ?_keys(Full, Back),
    sum(Back, 0, Total).
";

pub struct Generated {
    pub lines: usize,
    /// A module of the lowest layer, which most others depend on.
    pub edited: PathBuf,
}

pub fn generate(root: &Path, modules: usize) -> Result<Generated> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut lines = 0;
    for index in 0..modules {
        let below = index - index % MODULES_PER_LAYER;
        let candidates = below.saturating_sub(2 * MODULES_PER_LAYER)..below;
        let text = module(index, &random.choose_multiple(candidates, 3));
        lines += text.lines().count();
        let path = root.join(format!("{}.pl", stem(index)));
        fs::create_dir_all(path.parent().expect("it lies in a layer"))?;
        fs::write(path, text)?;
    }
    Ok(Generated { lines, edited: root.join(format!("{}.pl", stem(0))) })
}

/// The text with another number in one clause's body, which changes no type.
pub fn with_body_edit(text: &str, number: usize) -> String {
    assert!(text.contains("Total is Sum + 0"));
    text.replace("Total is Sum + 0", &format!("Total is Sum + {number}"))
}

fn stem(index: usize) -> String {
    format!("layer{}/m{index}", index / MODULES_PER_LAYER)
}

fn module(index: usize, imports: &[usize]) -> String {
    let for_each_import = |template: &str| -> String {
        imports.iter().map(|import| template.replace('?', &format!("m{import}"))).collect()
    };
    let own = "@/1, @_new/1, @_add/3, @_take/3, @_add_all/3, @_drop/3, @_keys/2, @_total/2";
    let exports = format!("{own}{}", for_each_import(", @_through_?/2"));
    let mut text = format!(":- module(@,\n    [{exports}],\n    [assertions, regtypes]).\n");
    text.extend(imports.iter().map(|&import| format!(":- use_module('../{}').\n", stem(import))));
    text.extend([SHAPES[index % SHAPES.len()], COMMON, &for_each_import(CLIENT)]);
    text.replace('@', &format!("m{index}"))
}
