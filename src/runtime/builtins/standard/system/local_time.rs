//! Local time, by the C library's rules for time zones. `rustix` has only system calls, and so
//! none of this.

use std::mem;

/// The seconds since 1970 at a local year, month, day, hour, minute and second. A part that is out
/// of range carries over: month 13 is January of the next year.
pub fn to_seconds(parts: [i64; 6]) -> i64 {
    let [year, month, day, hour, minute, second] =
        parts.map(|part| part.clamp(-1_000_000, 1_000_000) as libc::c_int);
    // SAFETY: a `tm` holds integers and a pointer that may be null, so zeros are valid in it.
    // `mktime` gets a pointer to a live one, and keeps no copy of that pointer.
    unsafe {
        let mut time: libc::tm = mem::zeroed();
        (time.tm_year, time.tm_mon, time.tm_mday) = (year - 1900, month - 1, day);
        (time.tm_hour, time.tm_min, time.tm_sec) = (hour, minute, second);
        // A negative value has `mktime` find out whether daylight saving time applies.
        time.tm_isdst = -1;
        libc::mktime(&mut time)
    }
}

/// The local year, month, day, hour, minute, second, day of the week and day of the year. The last
/// two count from 0, from Sunday and from 1 January. Returns `None` if the year is out of range.
pub fn from_seconds(seconds: i64) -> Option<[i64; 8]> {
    // SAFETY: a `tm` holds integers and a pointer that may be null, so zeros are valid in it.
    // `localtime_r` gets pointers to live values, and keeps neither.
    let time = unsafe {
        let mut time: libc::tm = mem::zeroed();
        (!libc::localtime_r(&seconds, &mut time).is_null()).then_some(time)?
    };
    let libc::tm { tm_year, tm_mon, tm_mday, tm_hour, tm_min, tm_sec, tm_wday, tm_yday, .. } = time;
    let mut parts =
        [tm_year, tm_mon + 1, tm_mday, tm_hour, tm_min, tm_sec, tm_wday, tm_yday].map(i64::from);
    parts[0] += 1900;
    Some(parts)
}
