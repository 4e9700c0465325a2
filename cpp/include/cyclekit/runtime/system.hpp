// What the core asks of the operating system: how many cores and how much memory this process may
// use, and huge pages. No other header knows which system it is on.
#pragma once

#ifdef _WIN32
// <windows.h> would define macros such as `near` and `max` in every program that uses the core, so
// the one function that is needed is declared here, as that header declares it.
struct _MEMORYSTATUSEX;
extern "C" __declspec(dllimport) int __stdcall GlobalMemoryStatusEx(_MEMORYSTATUSEX*);
#else
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <string>
#include <thread>
#include <utility>

namespace cyclekit {

/// The limits that Linux's control groups put on a process, as in a container or a Slurm job.
///
/// The process is in one group of a tree of folders, and the limits of every group above it apply
/// too. Version 2 has one such tree, and version 1 has one for each controller. Where the files are
/// missing, as on other systems, there is no limit.
class ControlGroups {
 public:
  /// The tests pass a `root` of their own, under which /proc and /sys are looked for.
  explicit ControlGroups(std::string root = "") : root_(std::move(root)) {}

  [[nodiscard]] double bytes() const {
    return least("memory", [](const std::string& group) {
      return std::min(number(read(group + "/memory.max")),
                      number(read(group + "/memory.limit_in_bytes")));
    });
  }

  /// The quota of processor time, in cores. It need not be whole.
  [[nodiscard]] double cores() const {
    return least("cpu", [](const std::string& group) {
      std::string quota = read(group + "/cpu.max");  // "150000 100000" means 1.5 cores
      if (quota.empty()) {
        quota = read(group + "/cpu.cfs_quota_us") + " " + read(group + "/cpu.cfs_period_us");
      }
      const double period = number(quota.substr(std::min(quota.find(' '), quota.size())));
      return period == kNoLimit ? kNoLimit : number(quota) / period;
    });
  }

 private:
  static constexpr double kNoLimit = std::numeric_limits<double>::infinity();

  /// Returns the least limit of the process's group and of those above it.
  double least(const std::string& controller, double (*limit_of)(const std::string&)) const {
    double limit = kNoLimit;
    const std::string lines = read(root_ + "/proc/self/cgroup");
    // Each line is "id:controllers:path". The list of controllers is empty in version 2.
    for (std::size_t start = 0; start < lines.size();) {
      const std::size_t end = std::min(lines.find('\n', start), lines.size());
      const std::string line = lines.substr(start, end - start);
      start = end + 1;
      const std::size_t first = line.find(':');
      const std::size_t second = line.find(':', first + 1);
      if (second == std::string::npos) continue;
      const std::string names = line.substr(first + 1, second - first - 1);
      if (!names.empty() && ("," + names + ",").find("," + controller + ",") == std::string::npos) {
        continue;
      }
      const std::string tree = root_ + "/sys/fs/cgroup/" + (names.empty() ? "" : controller);
      for (std::string path = line.substr(second + 1);; path.erase(path.rfind('/'))) {
        limit = std::min(limit, limit_of(tree + path));
        if (path.find('/') == std::string::npos) break;
      }
    }
    return limit;
  }

  /// Returns the start of a file, or nothing if it cannot be read.
  static std::string read(const std::string& path) {
    std::FILE* file = std::fopen(path.c_str(), "r");
    if (file == nullptr) return {};
    std::array<char, 8192> text{};
    const std::size_t size = std::fread(text.data(), 1, text.size(), file);
    std::fclose(file);
    return {text.data(), size};
  }

  /// Both "max" and -1 stand for no limit.
  static double number(const std::string& text) {
    const auto value = std::strtoll(text.c_str(), nullptr, 10);
    return value > 0 ? static_cast<double>(value) : kNoLimit;
  }

  std::string root_;
};

/// Returns the number of cores that this process may keep busy.
[[gnu::noinline]] inline unsigned available_threads() {
#ifdef __linux__
  static const double quota = std::ceil(ControlGroups().cores());
  cpu_set_t allowed;
  const double cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? static_cast<double>(CPU_COUNT(&allowed))
                           : static_cast<double>(std::thread::hardware_concurrency());
  return std::max(1U, static_cast<unsigned>(std::min(cores, quota)));
#else
  return std::max(1U, std::thread::hardware_concurrency());
#endif
}

/// Returns the bytes that this process may use: the least of the machine's memory and its limits.
[[gnu::cold]] inline double memory_limit() {
#ifdef _WIN32
  struct {  // MEMORYSTATUSEX
    std::uint32_t length = 64;
    std::uint32_t load = 0;
    std::uint64_t total_physical = 0;
    std::array<std::uint64_t, 6> others{};
  } status;
  if (GlobalMemoryStatusEx(reinterpret_cast<_MEMORYSTATUSEX*>(&status)) == 0) {
    return std::numeric_limits<double>::infinity();
  }
  return static_cast<double>(status.total_physical);
#else
  double limit =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit cap{};
    if (getrlimit(resource, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY) {
      limit = std::min(limit, static_cast<double>(cap.rlim_cur));
    }
  }
  return std::min(limit, ControlGroups().bytes());
#endif
}

/// Returns false if a cap on the address space leaves next to nothing. A new thread might then
/// start on a stack that an earlier one left, and find no memory for `prepare_for_exceptions`.
inline bool has_room_for_threads() {
#ifdef __linux__
  constexpr std::size_t kRoom = std::size_t{1} << 20;
  void* room = mmap(nullptr, kRoom, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED) return false;
  munmap(room, kRoom);
#endif
  return true;
}

/// Asks for huge pages under this memory, where the system takes such advice.
inline void advise_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);
#endif
}

}  // namespace cyclekit
