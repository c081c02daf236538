//! Facts about this machine. Where Linux's `/proc` and `/sys` are missing, they are unknown.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use super::affinity::allowed_cpus;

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
    usable_among(&cores_of(&allowed_cpus()))
}

/// [`usable_cores`], for a caller that has the cores of the allowed CPUs already.
pub(crate) fn usable_among(cores: &[Vec<usize>]) -> usize {
    let allowed = std::thread::available_parallelism().map_or(1, usize::from);
    match cores.len() {
        0 => num_cpus::get_physical().min(allowed),
        cores => cores.min(allowed),
    }
}

/// Groups CPUs by physical core, so that the hyperthreads of a core are together.
pub(crate) fn cores_of(cpus: &[usize]) -> Vec<Vec<usize>> {
    cores_under(Path::new("/"), cpus)
}

/// `root` holds `sys`. A CPU of which it says nothing is left out.
fn cores_under(root: &Path, cpus: &[usize]) -> Vec<Vec<usize>> {
    let mut cores: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for &cpu in cpus {
        let file = format!("sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list");
        if let Ok(siblings) = fs::read_to_string(root.join(file)) {
            cores.entry(siblings).or_default().push(cpu);
        }
    }
    cores.into_values().collect()
}

/// The least of what the machine, this process's cgroups and its address-space limit have free.
pub(crate) fn free_memory() -> Option<u64> {
    let machine = kibibytes("/proc/meminfo", "MemAvailable");
    [machine, cgroup_room(Path::new("/")), address_space_room()].into_iter().flatten().min()
}

fn address_space_room() -> Option<u64> {
    let limit: u64 =
        field("/proc/self/limits", "Max address space")?.split(' ').next()?.parse().ok()?;
    Some(limit.saturating_sub(kibibytes("/proc/self/status", "VmSize")?))
}

/// A limit on any cgroup above ours binds too. Cached files count as used, but give way.
/// Past `memory.high` nothing is killed, but the kernel stalls the process, which ruins its times.
fn cgroup_room(root: &Path) -> Option<u64> {
    let memberships = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let rooms = memberships.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limits, used): (_, &[&str], _) = match controllers {
            "" => ("sys/fs/cgroup", &["memory.max", "memory.high"], "anon "),
            "memory" => ("sys/fs/cgroup/memory", &["memory.limit_in_bytes"], "total_rss "),
            _ => return None,
        };
        let room = |group: &Path| {
            let folder = root.join(mount).join(group);
            // No limit is written as "max".
            let bytes = |file| fs::read_to_string(folder.join(file)).ok()?.trim().parse().ok();
            let limit: u64 = limits.iter().filter_map(bytes).min()?;
            Some(limit.saturating_sub(field(folder.join("memory.stat"), used)?.parse().ok()?))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
    });
    rooms.min()
}

pub(super) fn kibibytes(file: &str, name: &str) -> Option<u64> {
    Some(field(file, name)?.strip_suffix(" kB")?.parse::<u64>().ok()? << 10)
}

/// The rest of the first line that starts with `name`.
fn field(file: impl AsRef<Path>, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(name))?;
    Some(value.trim_start_matches([' ', '\t', ':']).trim_end().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(root: &Path, file: &str, text: &str) {
        let path = root.join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, format!("{text}\n")).unwrap();
    }

    #[test]
    fn sibling_hyperthreads_are_one_core() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        for cpu in 0..8 {
            let file = format!("sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list");
            write(root, &file, &format!("{},{}", cpu % 4, cpu % 4 + 4));
        }
        assert_eq!(cores_under(root, &[1, 5]), [[1, 5]]);
        assert_eq!(cores_under(root, &[0, 1, 3, 4, 5]), [vec![0, 4], vec![1, 5], vec![3]]);
        assert!(cores_under(root, &[9]).is_empty());
    }

    #[test]
    fn the_tightest_limit_of_any_cgroup_above_binds() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        let set = |file: &str, text: &str| write(root, &format!("sys/fs/cgroup/{file}"), text);
        write(root, "proc/self/cgroup", "0::/job/task");
        set("job/task/memory.stat", "anon 100\nfile 5000");
        set("job/task/memory.max", "max");
        set("job/task/memory.high", "max");
        assert_eq!(cgroup_room(root), None);
        set("job/task/memory.max", "9000");
        assert_eq!(cgroup_room(root), Some(8900));
        set("job/task/memory.high", "4000");
        assert_eq!(cgroup_room(root), Some(3900));
        set("job/memory.stat", "anon 700");
        set("job/memory.high", "1000");
        assert_eq!(cgroup_room(root), Some(300));

        write(root, "proc/self/cgroup", "5:cpu:/other\n4:memory:/job");
        set("memory/job/memory.stat", "rss 1\ntotal_rss 50");
        set("memory/job/memory.limit_in_bytes", "2000");
        assert_eq!(cgroup_room(root), Some(1950));
    }
}
