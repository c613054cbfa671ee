//! The clock, the environment's variables, and who and where the process is.

use std::time::{Duration, SystemTime};
use std::{env, thread};

use super::local_time;
use crate::runtime::builtins::builtins;
use crate::runtime::builtins::standard::streams;
use crate::runtime::builtins::standard::text::{
    expect_text, optional_text, unify_atom, unify_integer,
};
use crate::runtime::engine::{Cell, Machine, Result};

builtins! { pub static ROWS;
    "now"(Bind Any -> Integer) Library State AtMostOne
        = Once(|m, args| Ok(unify_integer(m, args[0], now())));
    "datime"(Bind Any -> Integer, Bind Any -> Integer, Bind Any -> Natural, Bind Any -> Natural,
        Bind Any -> Natural, Bind Any -> Natural, Bind Any -> Natural, Bind Any -> Natural,
        Bind Any -> Natural) Library State AtMostOne = Once(datime);
    "$nap"() Library State One = Once(nap);
    "$milliseconds"(Bind Any -> Integer) Library State AtMostOne
        = Once(|m, args| Ok(unify_integer(m, args[0], since_epoch().as_millis() as i64)));
    "current_env"(Bind Any -> Atom, Bind Any -> Atom) Library State Many = Rows(current_env);
    "set_env"(Read Atom -> Atom, Read Atom -> Atom) Library State One = Once(set_env);
    "del_env"(Read Atom -> Atom) Library State One = Once(del_env);
    "get_pid"(Bind Any -> Natural) Library State AtMostOne
        = Once(|m, args| Ok(unify_integer(m, args[0], std::process::id().into())));
    "$user_and_group"(Bind Any -> Natural, Bind Any -> Natural) Library State AtMostOne
        = Once(user_and_group);
    "get_numcores"(Bind Any -> Natural) Library State AtMostOne = Once(get_numcores);
    "current_host"(Bind Any -> Atom) Library State AtMostOne = Once(current_host);
    "current_executable"(Bind Any -> Atom) Library State AtMostOne = Once(current_executable);
}

fn since_epoch() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

fn now() -> i64 {
    since_epoch().as_secs() as i64
}

/// `datime/9` converts between seconds since 1970 and local time. If neither is given, it gives the
/// present time.
fn datime(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let seconds = if !args[0].is_var() {
        m.expect_integer(args[0])?
    } else if args[1..7].iter().all(|arg| arg.is_var()) {
        now()
    } else {
        let mut parts = [0; 6];
        for (part, &arg) in parts.iter_mut().zip(&args[1..7]) {
            *part = m.expect_integer(arg)?;
        }
        local_time::to_seconds(parts)
    };
    let parts = local_time::from_seconds(seconds).ok_or_else(|| m.representation_error("time"))?;
    let values = [seconds].into_iter().chain(parts);
    Ok(args.iter().zip(values).all(|(&arg, value)| unify_integer(m, arg, value)))
}

/// Sleeps for a millisecond. The library makes a long pause of many such calls, so that it can be
/// interrupted.
fn nap(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    streams::flush_before_waiting(m)?;
    thread::sleep(Duration::from_millis(1));
    Ok(true)
}

fn current_env(m: &mut Machine, args: &[Cell]) -> Result<Vec<Vec<Cell>>> {
    let wanted = optional_text(m, args[0])?;
    let variables = m.host.state_mut().environment.variables().iter();
    let found =
        variables.filter(|(name, _)| wanted.as_deref().is_none_or(|wanted| wanted == *name));
    let found: Vec<_> = found.map(|(name, value)| [name.clone(), value.clone()]).collect();
    Ok(found.iter().map(|pair| pair.iter().map(|text| m.atom(text).cell()).collect()).collect())
}

fn set_env(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (name, value) = (expect_text(m, args[0])?, expect_text(m, args[1])?);
    m.host.state_mut().environment.variables().insert(name.to_string(), value.to_string());
    Ok(true)
}

fn del_env(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = expect_text(m, args[0])?;
    m.host.state_mut().environment.variables().remove(&*name);
    Ok(true)
}

fn user_and_group(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (user, group) = (rustix::process::getuid().as_raw(), rustix::process::getgid().as_raw());
    Ok(unify_integer(m, args[0], user.into()) && unify_integer(m, args[1], group.into()))
}

fn get_numcores(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    Ok(unify_integer(m, args[0], cores as i64))
}

fn current_host(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(unify_atom(m, args[0], &rustix::system::uname().nodename().to_string_lossy()))
}

fn current_executable(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(env::current_exe().is_ok_and(|path| unify_atom(m, args[0], &path.to_string_lossy())))
}
