// Large arrays, and the check that a table fits before it is allocated.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdio>
#include <memory>
#include <new>
#include <string>
#include <utility>
#include <vector>

#include "cyclekit/runtime/errors.hpp"
#include "cyclekit/runtime/system.hpp"

namespace cyclekit {

namespace detail {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

// These two stay out of line, because every vector of the core would otherwise carry a copy.
[[gnu::noinline, gnu::malloc]] inline void* allocate_bytes(std::size_t bytes) {
  if (bytes < kHugePage) return ::operator new(bytes);
  void* memory = ::operator new(bytes, std::align_val_t{kHugePage});
  advise_huge_pages(memory, bytes);
  return memory;
}

[[gnu::noinline]] inline void free_bytes(void* memory, std::size_t bytes) noexcept {
  if (bytes < kHugePage) {
    ::operator delete(memory);
  } else {
    ::operator delete(memory, std::align_val_t{kHugePage});
  }
}

}  // namespace detail

/// Leaves new elements uninitialised, and asks for huge pages under large arrays: graph kernels
/// jump about in memory, so page faults and TLB misses would otherwise dominate.
template <class T>
struct BufferAllocator {
  using value_type = T;

  BufferAllocator() = default;
  template <class U>
  BufferAllocator(const BufferAllocator<U>& /*other*/) noexcept {}

  T* allocate(std::size_t count) {
    static_assert(alignof(T) <= __STDCPP_DEFAULT_NEW_ALIGNMENT__);
    return static_cast<T*>(detail::allocate_bytes(count * sizeof(T)));
  }

  void deallocate(T* memory, std::size_t count) noexcept {
    detail::free_bytes(static_cast<void*>(memory), count * sizeof(T));
  }

  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }

  friend bool operator==(const BufferAllocator&, const BufferAllocator&) = default;
};

/// A vector for large arrays. `Buffer<int>(n)` and `resize(n)` do NOT zero; `Buffer<int>(n, 0)`
/// does.
template <class T>
class Buffer : public std::vector<T, BufferAllocator<T>> {
  using Base = std::vector<T, BufferAllocator<T>>;

 public:
  using Base::Base;

  // GCC inlines the code that grows a vector into `std::vector::push_back`. That makes it large, so
  // it either bloats its callers or is not inlined in hot loops. This version stays small, because
  // the growing is done in a function of its own.
  [[gnu::flatten]] void push_back(T item) {
    if (this->size() == this->capacity()) [[unlikely]] {
      grow_and_push(std::move(item));
    } else {
      Base::push_back(std::move(item));
    }
  }

 private:
  [[gnu::noinline]] void grow_and_push(T item) { Base::push_back(std::move(item)); }
};

[[gnu::cold]] inline std::string format_gigabytes(double bytes) {
  std::array<char, 48> text{};
  std::snprintf(text.data(), text.size(), "%.1f GB", bytes / 1e9);
  return text.data();
}

/// Throws "<what> needs 80.0 GB, but ...; <advice>" unless `bytes` fit.
[[gnu::noinline]] inline void require_memory(double bytes, const std::string& what,
                                             const std::string& advice) {
  constexpr double kAlwaysFits = 32e6;  // so that small solves make no system calls
  constexpr double kUsableShare = 0.8;  // the rest is for the graph and the interpreter
  if (bytes <= kAlwaysFits) return;
  const double usable = kUsableShare * memory_limit();
  if (bytes > usable) {
    throw TooLargeError(what + " needs " + format_gigabytes(bytes) + " of memory, but only " +
                        format_gigabytes(usable) + " can be used; " + advice);
  }
}

/// Starts loading the cache line of `address`, which need not be valid.
inline void prefetch(const void* address) { __builtin_prefetch(address); }

}  // namespace cyclekit
