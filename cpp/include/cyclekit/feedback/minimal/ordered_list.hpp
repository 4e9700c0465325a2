// A list of vertices that compares any two in O(1), and moves one in amortised O(log n).
//
// Labels rise along the list. Where an insertion finds no room, it spreads out the nearest stretch
// that is sparse enough, after Dietz and Sleator, "Two algorithms for maintaining order in a list",
// STOC 1987.
#pragma once

#include <cstdint>
#include <limits>
#include <span>

#include "cyclekit/feedback/network.hpp"

namespace cyclekit::feedback {

class OrderedList {
 public:
  /// Starts with the vertices below n, in rising order.
  explicit OrderedList(Vertex n) : front_(n), back_(n + 1), labels_(n + 2), links_(n + 2) {
    labels_[front_] = 0;
    labels_[back_] = std::numeric_limits<std::uint64_t>::max();
    links_[front_].next = back_;
    links_[back_].previous = front_;
    insert_after(front_, identity(n));
  }

  [[nodiscard]] std::uint64_t label(Vertex v) const { return labels_[v]; }

  /// Returns what stands before v. It can be passed to `insert_after` even if v is first.
  [[nodiscard]] Vertex previous(Vertex v) const { return links_[v].previous; }

  void remove(Vertex v) {
    const Links links = links_[v];
    links_[links.previous].next = links.next;
    links_[links.next].previous = links.previous;
  }

  void insert_after(Vertex anchor, std::span<const Vertex> vertices) {
    Vertex first = anchor;
    Vertex last = links_[anchor].next;
    for (const Vertex v : vertices) {
      links_[v] = {anchor, last};
      links_[anchor].next = v;
      anchor = v;
    }
    links_[last].previous = anchor;

    // The whole list is sparse enough, since n^2 < 2^63.
    std::uint64_t gaps = vertices.size() + 1;
    while (labels_[last] - labels_[first] < gaps * gaps) {
      if (first != front_) {
        first = links_[first].previous;
        ++gaps;
      }
      if (last != back_) {
        last = links_[last].next;
        ++gaps;
      }
    }
    const std::uint64_t step = (labels_[last] - labels_[first]) / gaps;
    std::uint64_t label = labels_[first];
    for (Vertex v = links_[first].next; v != last; v = links_[v].next) labels_[v] = label += step;
  }

  [[nodiscard]] Ranks ranks() const {
    Ranks ranks(front_);
    Vertex rank = 0;
    for (Vertex v = links_[front_].next; v != back_; v = links_[v].next) ranks[v] = rank++;
    return ranks;
  }

 private:
  struct Links {
    Vertex previous, next;
  };

  Vertex front_, back_;  // the two ends, which are no vertices
  Buffer<std::uint64_t> labels_;
  Buffer<Links> links_;
};

}  // namespace cyclekit::feedback
