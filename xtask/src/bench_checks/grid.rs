//! The dimensions of the experiment.

pub const SIZES: [u32; 6] = [10, 100, 1_000, 10_000, 100_000, 1_000_000];
/// The sizes at which full invariants are measured.
pub const INVARIANT_SIZES: &[u32] = SIZES.split_at(2).1;

/// A library, with a goal for each operation. The goals are over a structure `T`, a key `K`,
/// and the structure `T1` after an insertion.
pub struct Library {
    /// Its folder in `sample-projects`, or else only its name in tables.
    pub folder: &'static str,
    pub module: &'static str,
    pub new: &'static str,
    pub insert: &'static str,
    pub peek: &'static str,
}

pub const LIBRARIES: [Library; 5] = [
    Library {
        folder: "binary-tree",
        module: "binary_tree",
        new: "bt_new(T)",
        insert: "bt_insert(K, T, T1)",
        peek: "bt_peek(T, _)",
    },
    Library {
        folder: "avl-tree",
        module: "avl_tree",
        new: "avl_new(T)",
        insert: "avl_insert(K, value, T, T1)",
        peek: "avl_peek(T, _, _)",
    },
    Library {
        folder: "b-tree",
        module: "b_tree",
        new: "btree_new(T)",
        insert: "btree_insert(K, T, T1)",
        peek: "btree_peek(T, _)",
    },
    Library {
        folder: "heap",
        module: "heap",
        new: "heap_new(T)",
        insert: "heap_insert(K, T, T1)",
        peek: "heap_peek(T, _)",
    },
    Library {
        folder: "rb-tree",
        module: "rb_tree",
        new: "rb_new(T)",
        insert: "rb_insert(K, value, T, T1)",
        peek: "rb_peek(T, _, _)",
    },
];

const fn style(folder: &'static str, module: &'static str, insert: &'static str) -> Library {
    Library { folder, module, new: "new(T)", insert, peek: "peek(T, _)" }
}

/// The libraries in `tests/cases/invariants`, which state their invariants in other styles.
pub const STYLES: [Library; 8] = [
    style(
        "treap",
        "treap",
        "number_codes(K, Cs), atom_codes(A, Cs), P is K * K mod 1000003, insert(A, _, P, T, T1)",
    ),
    style("weight-balanced", "weight_balanced", "F is K / 8.0, insert(F, T, T1)"),
    style("leftist-heap", "leftist_heap", "P is K mod 1000, insert(P-job(K), T, T1)"),
    style(SORTED_LIST, "sorted_list", "insert(K, T, T1)"),
    style("bankers-queue", "bankers_queue", "insert(job(K, _), T, T1)"),
    style("interval-tree", "interval_tree", "To is K + K mod 1000, insert(K-To, T, T1)"),
    style("aa-tree", "aa_tree", "insert(K, T, T1)"),
    style("trie", "trie", "number_codes(K, Cs), insert(Cs, T, T1)"),
];

const SORTED_LIST: &str = "sorted-list";

impl Library {
    /// The greatest size to try. Even unchecked, filling a sorted list takes quadratic time.
    pub fn max_size(&self) -> u32 {
        if self.folder == SORTED_LIST { 10_000 } else { u32::MAX }
    }
}

/// An enum whose variants have names, with the list of them all.
macro_rules! dimension {
    ($type:ident { $($variant:ident = $name:literal),* }) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum $type { $($variant),* }

        impl $type {
            pub const ALL: &[$type] = &[$($type::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $($type::$variant => $name),* }
            }
        }
    };
}

dimension!(Operation { Peek = "peek", Insert = "insert" });
dimension!(Client { Proved = "proved", Opaque = "opaque" });
dimension!(Mode { Unsafe = "unsafe", ClientSafe = "client-safe", SafeRt = "safe-rt", SafeCtRt = "safe-ct-rt" });
dimension!(Checks { Deep = "deep", Shallow = "shallow", Remembered = "shallow+remembered" });

#[derive(Clone, Copy, PartialEq)]
pub struct Workload {
    pub operation: Operation,
    pub client: Client,
}

impl Workload {
    pub fn all() -> impl Iterator<Item = Workload> {
        (Operation::ALL.iter()).flat_map(|&operation| {
            Client::ALL.iter().map(move |&client| Workload { operation, client })
        })
    }

    /// The client's command for `count` operations.
    pub fn command(self, count: u64) -> String {
        format!("{}_{}({count})", self.client.name(), self.operation.name())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Configuration {
    pub mode: Mode,
    pub checks: Checks,
}

impl Configuration {
    pub const UNSAFE: Configuration = Configuration::of(Mode::Unsafe);
    pub const DEFAULT: Configuration = Configuration::of(Mode::SafeCtRt);
    /// `unsafe` once more, with flags that change nothing there. Its ratio shows the noise.
    pub const CONTROL: Configuration = Configuration::deep(Mode::Unsafe);
    /// The configurations whose ratios to `unsafe` are reported.
    pub const COMPARED: [Configuration; 4] = [
        Configuration::CONTROL,
        Configuration::DEFAULT,
        Configuration::of(Mode::ClientSafe),
        Configuration::of(Mode::SafeRt),
    ];

    /// A mode with no further flags.
    pub const fn of(mode: Mode) -> Configuration {
        Configuration { mode, checks: Checks::Remembered }
    }

    pub const fn deep(mode: Mode) -> Configuration {
        Configuration { mode, checks: Checks::Deep }
    }

    /// Every configuration, with `unsafe` first.
    pub fn all() -> impl Iterator<Item = Configuration> {
        (Mode::ALL.iter())
            .flat_map(|&mode| Checks::ALL.iter().map(move |&checks| Configuration { mode, checks }))
            .filter(|&it| it.mode != Mode::Unsafe || it == Configuration::UNSAFE)
    }

    pub fn flags(self) -> Vec<&'static str> {
        let checks: &[&str] = match self.checks {
            Checks::Deep => &["--no-shallow", "--no-memo"],
            Checks::Shallow => &["--no-memo"],
            Checks::Remembered => &[],
        };
        [&["--mode", self.mode.name()], checks].concat()
    }

    pub fn label(self) -> String {
        match self.mode {
            Mode::Unsafe => self.mode.name().to_owned(),
            mode => format!("{}, {}", mode.name(), self.checks.name()),
        }
    }
}

/// The time of one operation.
pub struct Point {
    pub library: &'static str,
    pub workload: Workload,
    pub configuration: Configuration,
    pub size: u32,
    pub nanoseconds: f64,
    /// The ratio of this time to that of `unsafe` in the same rounds.
    pub ratio: f64,
}

/// The points of one line in a plot, by ascending size.
pub fn series<'a>(
    points: &'a [Point],
    library: &str,
    workload: Workload,
    configuration: Configuration,
) -> Vec<&'a Point> {
    (points.iter())
        .filter(|it| {
            (it.library, it.workload, it.configuration) == (library, workload, configuration)
        })
        .collect()
}
