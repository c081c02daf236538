//! Facts about this machine. Where Linux's `/proc` and `/sys` are missing, they are unknown.

use std::fs;
use std::path::Path;

pub(crate) fn host_name() -> Option<String> {
    let name = fs::read_to_string("/proc/sys/kernel/hostname").ok()?;
    Some(name.trim().to_owned())
}

pub(crate) fn cpu_model() -> Option<String> {
    field("/proc/cpuinfo", "model name")
}

pub(crate) fn total_memory() -> Option<u64> {
    kibibytes("/proc/meminfo", "MemTotal")
}

/// Physical cores, but no more than this process may use.
pub(crate) fn usable_cores() -> usize {
    let allowed = std::thread::available_parallelism().map_or(1, usize::from);
    num_cpus::get_physical().min(allowed)
}

/// The least of what the machine, this process's cgroups and its address-space limit have free.
pub(crate) fn free_memory() -> Option<u64> {
    let machine = kibibytes("/proc/meminfo", "MemAvailable");
    [machine, cgroup_room(), address_space_room()].into_iter().flatten().min()
}

fn address_space_room() -> Option<u64> {
    let limit: u64 =
        field("/proc/self/limits", "Max address space")?.split(' ').next()?.parse().ok()?;
    Some(limit.saturating_sub(kibibytes("/proc/self/status", "VmSize")?))
}

/// A limit on any cgroup above ours binds too. Cached files count as used, but give way.
fn cgroup_room() -> Option<u64> {
    let memberships = fs::read_to_string("/proc/self/cgroup").ok()?;
    let rooms = memberships.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limit, used) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max", "anon "),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "),
            _ => return None,
        };
        let room = |group: &Path| {
            let folder = Path::new(root).join(group);
            let limit: u64 = fs::read_to_string(folder.join(limit)).ok()?.trim().parse().ok()?;
            Some(limit.saturating_sub(field(folder.join("memory.stat"), used)?.parse().ok()?))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
    });
    rooms.min()
}

fn kibibytes(file: &str, name: &str) -> Option<u64> {
    Some(field(file, name)?.strip_suffix(" kB")?.parse::<u64>().ok()? << 10)
}

/// The rest of the first line that starts with `name`.
fn field(file: impl AsRef<Path>, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(name))?;
    Some(value.trim_start_matches([' ', '\t', ':']).trim_end().to_owned())
}

/// Keeps this thread, and all that it starts, on the `turn`th of the cores it may use, counting
/// round. Where that is not possible, nothing changes.
#[cfg(target_os = "linux")]
pub(crate) fn pin_to_core(turn: usize) {
    let size = size_of::<libc::cpu_set_t>();
    // SAFETY: all zeros is an empty set, `size` is its size, and each core is below CPU_SETSIZE.
    unsafe {
        let mut set: libc::cpu_set_t = std::mem::zeroed();
        libc::sched_getaffinity(0, size, &mut set);
        let allowed = (0..libc::CPU_SETSIZE as usize).filter(|&core| libc::CPU_ISSET(core, &set));
        if let Some(core) = allowed.cycle().nth(turn) {
            libc::CPU_ZERO(&mut set);
            libc::CPU_SET(core, &mut set);
            libc::sched_setaffinity(0, size, &set);
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn pin_to_core(_turn: usize) {}
