// Checks the reading of control groups on trees of files that it makes. `.ci/rounding` runs it.
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <string>

#include "cyclekit/runtime/system.hpp"

namespace {

using Files = std::map<std::string, std::string>;

bool has_limits(const std::filesystem::path& root, const Files& files, double bytes, double cores) {
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  const cyclekit::ControlGroups groups(root.string());
  if (groups.bytes() == bytes && groups.cores() == cores) return true;
  std::printf("%s: %g bytes and %g cores\n", root.string().c_str(), groups.bytes(), groups.cores());
  return false;
}

}  // namespace

/// The one argument is an empty folder.
int main(int count, char** arguments) {
  if (count != 2) return 2;
  const std::filesystem::path folder = arguments[1];
  const Files version2{{"proc/self/cgroup", "0::/slurm/job/step"},
                       {"sys/fs/cgroup/slurm/job/step/memory.max", "max"},
                       {"sys/fs/cgroup/slurm/job/step/cpu.max", "max 100000"},
                       {"sys/fs/cgroup/slurm/job/memory.max", "4000"},
                       {"sys/fs/cgroup/slurm/cpu.max", "150000 100000"},
                       {"sys/fs/cgroup/other/memory.max", "1"}};
  const Files version1{{"proc/self/cgroup", "5:cpuset:/b\n4:cpu,cpuacct:/a\n3:memory:/docker/id"},
                       {"sys/fs/cgroup/cpu/a/cpu.cfs_quota_us", "300000"},
                       {"sys/fs/cgroup/cpu/a/cpu.cfs_period_us", "100000"},
                       {"sys/fs/cgroup/cpu/b/cpu.cfs_quota_us", "1"},
                       {"sys/fs/cgroup/cpu/b/cpu.cfs_period_us", "100000"},
                       {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1"},
                       {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"},
                       {"sys/fs/cgroup/memory/memory.limit_in_bytes", "7000"}};
  const bool holds = has_limits(folder / "2", version2, 4000, 1.5) &&
                     has_limits(folder / "1", version1, 7000, 3) &&
                     has_limits(folder / "none", {}, INFINITY, INFINITY) &&
                     cyclekit::available_threads() >= 1 && cyclekit::memory_limit() > 1e8;
  return holds ? 0 : 1;
}
