// A growing list of ids that allocates nothing while it is short.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <new>
#include <span>

namespace cyclekit::basis {

/// There is one for each edge and each witness, and nearly all hold one or two ids, so with
/// `std::vector` the allocator would cost more than the searches.
class IdList {
 public:
  using Id = std::uint32_t;

  IdList() : inline_{} {}
  IdList(const IdList&) = delete;
  IdList& operator=(const IdList&) = delete;
  ~IdList() { release(); }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] std::size_t room() const { return capacity_ - size_; }
  [[nodiscard]] std::span<Id> ids() { return {allocated() ? heap_ : inline_.data(), size_}; }
  [[nodiscard]] std::span<const Id> ids() const {
    return {allocated() ? heap_ : inline_.data(), size_};
  }

  void reserve(std::size_t capacity) {
    if (capacity <= capacity_) return;
    if (capacity > UINT32_MAX) throw std::bad_alloc();
    Id* larger = new Id[capacity];
    std::ranges::copy(ids(), larger);
    release();
    heap_ = larger;
    capacity_ = static_cast<Id>(capacity);
  }

  void append(std::span<const Id> more) {
    if (more.size() > room()) reserve(std::max(size_ + more.size(), 2 * std::size_t{capacity_}));
    Id* end = ids().data() + size_;
    for (const Id id : more) *end++ = id;
    size_ += static_cast<Id>(more.size());
  }

  /// Keeps the first `size` ids. An empty list gives its memory back.
  void truncate(std::size_t size) {
    size_ = static_cast<Id>(size);
    if (size > 0) return;
    release();
    capacity_ = kInline;
    inline_ = {};
  }

  void assign(std::span<const Id> ids) {
    size_ = 0;
    append(ids);
    truncate(size_);
  }

 private:
  static constexpr Id kInline = 4;

  [[nodiscard]] bool allocated() const { return capacity_ > kInline; }
  void release() {
    if (allocated()) delete[] heap_;
  }

  Id size_ = 0;
  Id capacity_ = kInline;
  union {
    std::array<Id, kInline> inline_;
    Id* heap_;
  };
};

}  // namespace cyclekit::basis
