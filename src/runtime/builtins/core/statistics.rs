//! Time and memory.

use std::time::Duration;

use crate::runtime::builtins::builtins;
use crate::runtime::engine::table::Control;
use crate::runtime::engine::{Cell, Machine, Result};

builtins! { pub static ROWS;
    "statistics"(Read Atom -> Atom, Bind Any -> Ground) Library State AtMostOne = Once(statistics);
    "garbage_collect"() Library State One = Control(Control::Collect);
}

/// Ticks in a second.
const FREQUENCY: i64 = 1_000_000;

fn statistics(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let key = m.expect_atom(args[0])?;
    let (usage, stats) = (m.usage(), m.stats());
    let in_use = usage.heap + usage.stack + usage.trail;
    let space = |m: &mut Machine, used: usize| {
        let free = usage.limit.saturating_sub(in_use);
        m.list(&[used, free].map(|bytes| Cell::small(bytes as i64)))
    };
    let value = match &*m.shared_text(key) {
        "memory" => space(m, in_use + usage.program),
        "global_stack" => space(m, usage.heap),
        "local_stack" | "choice" => space(m, usage.stack),
        "trail" => space(m, usage.trail),
        "program" => m.list(&[Cell::small(usage.program as i64), Cell::small(0)]),
        "symbols" => m.list(&[Cell::small(usage.atoms as i64), Cell::small(0)]),
        "stack_shifts" => m.list(&[Cell::small(0); 3]),
        "garbage_collection" => {
            let counts =
                [stats.collections, usage.collected].map(|count| Cell::small(count as i64));
            let time = milliseconds(m, usage.collection_time);
            m.list(&[counts[0], counts[1], time])
        }
        "inferences" => Cell::small(stats.calls as i64),
        "clause_visits" => Cell::small(m.clause_visits() as i64),
        "cputime" => m.float(processor_times().iter().sum::<Duration>().as_secs_f64()),
        other => match clock(m, other) {
            Some(reading) => reading,
            None => return Err(m.domain_error("statistics_key", args[0])),
        },
    };
    Ok(m.unify(args[1], value))
}

/// The value of a key about a clock, such as `runtime`, `walltick` or `userclockfreq`. Returns
/// `None` for any other key.
fn clock(m: &mut Machine, key: &str) -> Option<Cell> {
    let mut clocks = ["run", "user", "system", "wall"].into_iter().enumerate();
    let (index, unit) = clocks.find_map(|(index, name)| Some((index, key.strip_prefix(name)?)))?;
    let [user, system] = processor_times();
    let now = [user, user, system, m.usage().started.elapsed()][index];
    let reading: fn(&mut Machine, Duration) -> Cell = match unit {
        "clockfreq" => return Some(Cell::small(FREQUENCY)),
        "time" => milliseconds,
        "tick" => |_, time| Cell::small(time.as_micros() as i64),
        _ => return None,
    };
    let last = std::mem::replace(&mut m.clock_readings[index], now);
    let readings = [reading(m, now), reading(m, now.saturating_sub(last))];
    Some(m.list(&readings))
}

fn milliseconds(m: &mut Machine, time: Duration) -> Cell {
    m.float(time.as_micros() as f64 / 1000.0)
}

/// The processor time that the process has spent in user mode and in the kernel. `rustix` has no
/// call that tells the two apart.
fn processor_times() -> [Duration; 2] {
    // SAFETY: zeros are a valid `rusage`, and `getrusage` only fills it in.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime]
        .map(|time| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000))
}
