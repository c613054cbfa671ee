//! The clock, the environment's variables, and who and where the process is.

use std::time::{Duration, SystemTime};
use std::{env, mem, thread};

use crate::runtime::builtins::builtins;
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

/// Between seconds since 1970 and local time. With neither given, it is the present.
fn datime(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    // SAFETY: a `tm` holds integers and a pointer that may be null.
    let mut local: libc::tm = unsafe { mem::zeroed() };
    let seconds = if !args[0].is_var() {
        m.expect_integer(args[0])?
    } else if args[1..7].iter().all(|arg| arg.is_var()) {
        now()
    } else {
        let mut part = |index: usize, origin| {
            Ok(m.expect_integer(args[index])?.clamp(-1_000_000, 1_000_000) as libc::c_int - origin)
        };
        (local.tm_year, local.tm_mon, local.tm_mday) = (part(1, 1900)?, part(2, 1)?, part(3, 0)?);
        (local.tm_hour, local.tm_min, local.tm_sec) = (part(4, 0)?, part(5, 0)?, part(6, 0)?);
        local.tm_isdst = -1;
        // SAFETY: it reads and writes only the structure that it is given.
        unsafe { libc::mktime(&mut local) }
    };
    // SAFETY: both pointers are to live values.
    if unsafe { libc::localtime_r(&seconds, &mut local) }.is_null() {
        return Err(m.representation_error("time"));
    }
    let libc::tm { tm_year, tm_mon, tm_mday, tm_hour, tm_min, tm_sec, tm_wday, tm_yday, .. } =
        local;
    let rest = [tm_mon + 1, tm_mday, tm_hour, tm_min, tm_sec, tm_wday, tm_yday].map(i64::from);
    let values = [seconds, i64::from(tm_year) + 1900].into_iter().chain(rest);
    Ok(args.iter().zip(values).all(|(&arg, value)| unify_integer(m, arg, value)))
}

/// A pause is made of many of these, so that it can be interrupted.
fn nap(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    m.state.flush().map_err(|message| m.error("system_error", &[&message], &[]))?;
    thread::sleep(Duration::from_millis(1));
    Ok(true)
}

fn current_env(m: &mut Machine, args: &[Cell]) -> Result<Vec<Vec<Cell>>> {
    let wanted = optional_text(m, args[0])?;
    let variables = m.state.environment.variables().iter();
    let found =
        variables.filter(|(name, _)| wanted.as_deref().is_none_or(|wanted| wanted == *name));
    let found: Vec<_> = found.map(|(name, value)| [name.clone(), value.clone()]).collect();
    Ok(found.iter().map(|pair| pair.iter().map(|text| m.atom(text).cell()).collect()).collect())
}

fn set_env(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (name, value) = (expect_text(m, args[0])?, expect_text(m, args[1])?);
    m.state.environment.variables().insert(name.to_string(), value.to_string());
    Ok(true)
}

fn del_env(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = expect_text(m, args[0])?;
    m.state.environment.variables().remove(&*name);
    Ok(true)
}

fn user_and_group(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    // SAFETY: neither call takes an argument, and neither can fail.
    let (user, group) = unsafe { (libc::getuid(), libc::getgid()) };
    Ok(unify_integer(m, args[0], user.into()) && unify_integer(m, args[1], group.into()))
}

fn get_numcores(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    Ok(unify_integer(m, args[0], cores as i64))
}

fn current_host(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut name = [0u8; 256];
    // SAFETY: it writes no more bytes than it is told there are.
    unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
    Ok(unify_atom(m, args[0], String::from_utf8_lossy(&name).trim_end_matches('\0')))
}

fn current_executable(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(env::current_exe().is_ok_and(|path| unify_atom(m, args[0], &path.to_string_lossy())))
}
