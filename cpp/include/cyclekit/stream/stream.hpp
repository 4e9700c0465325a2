// A stream is an arc source as the methods see it: checked, and read a block of rows at a time.
//
// Making a stream surveys the source. The survey is one pass over the arcs that counts each
// vertex's arcs, refuses NaN, and finds the range of the weights, which fixes the costs
// (cost_scale.hpp). The stream keeps only those O(n) numbers. Afterwards each thread reads rows
// through its own `Reader`.
//
// A source can break its promise to give the same arcs each time, as a matrix does that another
// thread writes to. Memory stays safe because each block is checked, and a method that meets
// something impossible calls `throw_changed`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <limits>
#include <mutex>
#include <numeric>
#include <optional>
#include <string>
#include <utility>

#include "cyclekit/graph/arc_source.hpp"
#include "cyclekit/graph/graph.hpp"
#include "cyclekit/runtime/parallel.hpp"
#include "cyclekit/stream/cost_scale.hpp"
#include "cyclekit/stream/simd/row_kernels.hpp"

namespace cyclekit::stream {

/// An arc whose source vertex is known from the context.
struct Arc {
  Vertex target;
  RawWeight weight;

  friend bool operator==(const Arc&, const Arc&) = default;
};

/// The arcs that leave one vertex.
struct Row : CostRow {
  const std::byte* weights;

  [[nodiscard]] bool present(std::size_t j) const { return costs[j] < kInfinity; }
  [[nodiscard]] Arc arc(std::size_t j) const {
    Arc arc{target(j), 0};
    std::memcpy(&arc.weight, weights + (j * sizeof(RawWeight)), sizeof(RawWeight));
    return arc;
  }
};

template <class Visit>
void for_each_arc(const Row& row, const Visit& visit) {
  for (std::size_t j = 0; j < row.size; ++j) {
    if (row.present(j)) visit(row.arc(j));
  }
}

struct StreamOptions {
  bool maximize = false;
  /// Whether several threads may call the source at once. If not, only the caller's thread does.
  bool thread_safe = true;
  /// How many arcs to ask for in one call. Larger blocks need fewer calls, and smaller ones stay in
  /// the cache.
  std::size_t block_arcs = 1U << 12;
};

class Stream {
 public:
  /// A `Fill` adds the rows from `start` to `stop - 1` to a block. It may have state, so each
  /// reader gets its own from an `Open`.
  using Fill = std::function<void(Vertex start, Vertex stop, ArcBlock& block)>;
  using Open = std::function<Fill()>;

  /// Reads every arc once. The source must outlive the stream.
  template <ArcSource Source>
  Stream(const Source& source, Context& context, const StreamOptions& options = {})
      : n_(source.num_vertices()), options_(options), open_([&source] {
          return [&source](Vertex start, Vertex stop, ArcBlock& block) {
            const RoundingGuard nearest(Rounding::nearest);
            source.arcs(start, stop, block);
          };
        }) {
    survey(std::same_as<typename Source::Weight, double>, context);
  }

  Stream(const Digraph& graph, Context& context, const StreamOptions& options = {})
      : n_(graph.num_vertices()), options_(options), stored_(true), open_([&graph] {
          return [&graph](Vertex start, Vertex stop, ArcBlock& block) {
            copy_rows(graph, start, stop, block);
          };
        }) {
    survey(graph.weights().is_float(), context);
  }

  /// Makes a stream of a part of `whole`, with the same costs. `offsets` are the running sums of
  /// the out-degrees of the part.
  Stream(const Stream& whole, Buffer<std::uint64_t> offsets, Open open)
      : n_(static_cast<Vertex>(offsets.size() - 1)),
        options_(whole.options_),
        stored_(whole.stored_),
        open_(std::move(open)),
        scale_(whole.scale_),
        offsets_(std::move(offsets)) {}

  [[nodiscard]] Vertex num_vertices() const { return n_; }
  [[nodiscard]] std::uint64_t num_arcs() const { return offsets_.back(); }
  /// The number of arcs that leave the vertices before u.
  [[nodiscard]] std::uint64_t offset(Vertex u) const { return offsets_[u]; }
  [[nodiscard]] std::uint64_t degree(Vertex u) const { return offsets_[u + 1] - offsets_[u]; }
  [[nodiscard]] const CostScale& scale() const { return scale_; }
  [[nodiscard]] bool is_stored() const { return stored_; }

  /// Whether a method may copy the arcs, because the graph is stored anyway or has O(n) of them.
  [[nodiscard]] bool may_copy() const {
    return stored_ || num_arcs() <= std::max(kCopiedDegree * n_, kAlwaysCopied);
  }

  /// How many threads a pass over the arcs is worth, if each should have `share` of them.
  [[nodiscard]] unsigned threads(const Context& context, std::uint64_t share) const {
    const std::uint64_t worth = (full_rows_ ? std::uint64_t{n_} * n_ : num_arcs()) / share;
    if (worth < 2 || !(options_.thread_safe || kept_)) return 1;
    return static_cast<unsigned>(std::min<std::uint64_t>(context.threads(), worth));
  }

  /// The first vertex of one of `parts` ranges with about equal numbers of arcs.
  [[nodiscard]] Vertex split(unsigned part, unsigned parts) const {
    return part == parts ? n_ : first_beyond(0, n_, num_arcs() / parts * part);
  }

  /// Holds the arcs in memory from now on, if `may_copy`, which makes any order of reading cheap.
  void keep(Context& context);

 private:
  friend class Reader;

  // An implicit graph is copied if it has at most kCopiedDegree arcs for each vertex, or at most
  // kAlwaysCopied in all. Higher limits would save calls of the source, and take more memory.
  static constexpr std::uint64_t kCopiedDegree = 8;
  static constexpr std::uint64_t kAlwaysCopied = 1U << 16;

  /// A block that `load` has checked, with its costs.
  struct Loaded {
    Vertex start = 0;
    Vertex stop = 0;
    ArcBlock block;
    Buffer<double> converted;
    const std::byte* weights = nullptr;
    const double* costs = nullptr;

    [[nodiscard]] std::size_t size() const { return block.ends.empty() ? 0 : block.ends.back(); }
    [[nodiscard]] Row row(Vertex u) const {
      const std::size_t first = u == start ? 0 : block.ends[u - start - 1];
      const Vertex* targets = block.targets.empty() ? nullptr : block.targets.data() + first;
      return {{targets, costs + first, block.ends[u - start] - first},
              weights + (first * sizeof(RawWeight))};
    }
  };

  static void copy_rows(const Digraph& graph, Vertex start, Vertex stop, ArcBlock& block) {
    const Adjacency& out = graph.out();
    const auto append = [&](auto& buffer, const auto& items) {
      buffer.insert(buffer.end(), items.begin() + out.begin(start),
                    items.begin() + out.begin(stop));
    };
    append(block.targets, out.neighbors);
    if (graph.weights().is_float()) {
      append(block.weights<double>(), graph.out_weights().floats());
    } else {
      append(block.weights<std::int64_t>(), graph.out_weights().integers());
    }
    for (Vertex u = start; u < stop; ++u) block.ends.push_back(out.end(u) - out.begin(start));
  }

  /// The first vertex in [start, stop] whose offset is at least `arcs`, or `stop`.
  [[nodiscard]] Vertex first_beyond(Vertex start, Vertex stop, std::uint64_t arcs) const {
    const auto first = offsets_.begin();
    return static_cast<Vertex>(std::lower_bound(first + start, first + stop, arcs) - first);
  }

  /// Where a block from `start` must end to hold about `block_arcs` arcs, and at least one row.
  [[nodiscard]] Vertex block_stop(Vertex start, Vertex stop) const {
    const std::size_t rows = 1 + (options_.block_arcs / (full_rows_ ? n_ : 1));
    stop = static_cast<Vertex>(std::min<std::size_t>(stop, start + rows));
    return first_beyond(start + 1, stop, offsets_[start] + options_.block_arcs);
  }

  /// Calls the source, and checks everything that safe indexing into the block depends on.
  void load(const Fill& fill, Vertex start, Vertex stop, bool is_float, Loaded& loaded) const {
    ArcBlock& block = loaded.block;
    loaded.start = loaded.stop = start;
    block.clear();
    fill(start, stop, block);
    const void* owned = is_float ? static_cast<const void*>(block.weights<double>().data())
                                 : block.weights<std::int64_t>().data();
    const std::size_t weights =
        is_float ? block.weights<double>().size() : block.weights<std::int64_t>().size();
    const std::size_t size = loaded.size();
    Vertex largest = 0;
    for (const Vertex v : block.targets) largest = std::max(largest, v);
    const bool full = block.targets.empty() && size == std::size_t{stop - start} * n_;
    if (block.ends.size() != stop - start || (block.borrowed == nullptr && weights != size) ||
        (!full && block.targets.size() != size) || largest >= n_) {
      throw InputError("the arc source gave a malformed block for the vertices from " +
                       std::to_string(start));
    }
    loaded.weights = static_cast<const std::byte*>(block.borrowed ? block.borrowed : owned);
    loaded.stop = stop;
  }

  void survey(bool is_float, Context& context);
  bool survey_range(Vertex start, Vertex stop, WeightRange& range, Context& context);

  Vertex n_;
  StreamOptions options_;
  bool stored_ = false;
  bool full_rows_ = false;
  Open open_;
  CostScale scale_;
  Buffer<std::uint64_t> offsets_;
  std::optional<Loaded> kept_;
};

/// Reads the rows of a stream for one thread, and polls the context while it does so.
class Reader {
 public:
  Reader(const Stream& stream, Context& context) : stream_(&stream), ticker_(context) {}

  /// Returns the row of u, which is valid until the next call. A caller that will go on with the
  /// following rows passes their end as `stop`, so that they are read in one block.
  Row row(Vertex u, Vertex stop = 0) {
    const Stream::Loaded& loaded = stream_->kept_ ? *stream_->kept_ : loaded_;
    if (u < loaded.start || u >= loaded.stop) load(u, std::max(stop, u + 1));
    const Row row = loaded.row(u);
    ticker_.tick(row.size + 1);
    return row;
  }

 private:
  [[gnu::noinline]] void load(Vertex start, Vertex stop) {
    if (!fill_) fill_ = stream_->open_();
    const CostScale& scale = stream_->scale();
    stream_->load(fill_, start, stream_->block_stop(start, stop), scale.is_float(), loaded_);
    loaded_.costs = scale.costs(loaded_.weights, loaded_.size(), loaded_.converted);
  }

  const Stream* stream_;
  Ticker ticker_;
  Stream::Fill fill_;
  Stream::Loaded loaded_;
};

/// Calls `visit(u, row, lanes)` for the vertices from `start` to `stop - 1`, as vector code.
template <class Visit>
void scan_rows(Reader& reader, Vertex start, Vertex stop, const Visit& visit) {
  with_simd([&](auto lanes) {
    for (Vertex u = start; u < stop; ++u) visit(u, reader.row(u, stop), lanes);
  });
}

/// Adds an arc to the last row of a block, with its weight in the stream's own type.
inline void add_arc(ArcBlock& block, const Arc& arc, const CostScale& scale) {
  if (scale.is_float()) {
    block.add(arc.target, bits_as<double>(arc.weight));
  } else {
    block.add(arc.target, bits_as<std::int64_t>(arc.weight));
  }
}

/// Reports that the source gave different arcs on two calls.
[[noreturn]] inline void throw_changed() {
  throw InputError("the arcs changed while the graph was being solved");
}

inline void Stream::keep(Context& context) {
  if (kept_ || !may_copy()) return;
  Reader reader(*this, context);
  Loaded all;
  const auto copy_all = [&](Vertex start, Vertex stop, ArcBlock& block) {
    block.targets.reserve(num_arcs());
    block.weights<double>().reserve(scale_.is_float() ? num_arcs() : 0);
    block.weights<std::int64_t>().reserve(scale_.is_float() ? 0 : num_arcs());
    for (Vertex u = start; u < stop; ++u) {
      for_each_arc(reader.row(u, stop), [&](const Arc& arc) { add_arc(block, arc, scale_); });
      block.end_row();
      if (block.targets.size() != offsets_[u + 1]) throw_changed();
    }
  };
  if (n_ > 0) load(copy_all, 0, n_, scale_.is_float(), all);
  all.costs = scale_.costs(all.weights, all.size(), all.converted);
  kept_ = std::move(all);
  full_rows_ = false;
}

/// Counts the arcs of some vertices and takes in their weights. Returns whether rows are full.
inline bool Stream::survey_range(Vertex start, Vertex stop, WeightRange& range, Context& context) {
  // The degrees are not known yet. This limit keeps a block small even if they suddenly rise.
  constexpr Vertex kMostRows = 128;
  const Fill fill = open_();
  Loaded loaded;
  bool full = false;
  for (Vertex rows = 1; start < stop; start = loaded.stop) {
    load(fill, start, start + std::min(rows, stop - start), range.is_float, loaded);
    full |= loaded.size() > loaded.block.targets.size();
    // Lists are summarised a block at a time, unless some of their weights turn out infinite.
    const bool all_present = !full && range.add(loaded.weights, loaded.size()) == loaded.size();
    for (std::size_t first = 0, k = 0; k < loaded.block.ends.size();
         first = loaded.block.ends[k++]) {
      const std::size_t size = loaded.block.ends[k] - first;
      const std::byte* weights = loaded.weights + (first * sizeof(RawWeight));
      offsets_[start + k + 1] = all_present ? size : range.add(weights, size);
      for (std::size_t j = 0; range.has_nan && j < size; ++j) {
        if (!std::isnan(reinterpret_cast<const double*>(weights)[j])) continue;
        const std::size_t target = full ? j : loaded.block.targets[first + j];
        throw InputError("arc (" + std::to_string(start + k) + ", " + std::to_string(target) +
                         "): the weight is NaN");
      }
    }
    const std::size_t fitting = rows * options_.block_arcs / (loaded.size() + 1);
    rows = static_cast<Vertex>(std::clamp<std::size_t>(fitting, 1, std::min(2 * rows, kMostRows)));
    context.poll();
  }
  return full;
}

inline void Stream::survey(bool is_float, Context& context) {
  constexpr double kBytesPerVertex = 100;  // no method takes less
  constexpr Vertex kVerticesPerThread = 512;
  if (n_ > kMaxCount) throw InputError("the limit is " + std::to_string(kMaxCount) + " vertices");
  require_memory(kBytesPerVertex * n_, "a graph of " + std::to_string(n_) + " vertices",
                 "use fewer vertices");
  const RoundingGuard nearest(Rounding::nearest);
  offsets_.assign(std::size_t{n_} + 1, 0);
  WeightRange range{.is_float = is_float};
  std::mutex mutex;
  const Vertex worth = options_.thread_safe && !stored_ ? n_ / kVerticesPerThread : 0;
  run_team(context, worth < 2 ? 1 : std::min(context.threads(), worth),
           [&](Team& team, unsigned member) {
             const auto bound = [&](std::uint64_t k) {
               return static_cast<Vertex>(n_ * k / team.size());
             };
             WeightRange part{.is_float = is_float};
             const bool full = survey_range(bound(member), bound(member + 1), part, context);
             const std::scoped_lock lock(mutex);
             full_rows_ |= full;
             range.merge(part);
           });
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
  scale_ = CostScale(range, options_.maximize);
  if (!stored_) keep(context);
}

}  // namespace cyclekit::stream
