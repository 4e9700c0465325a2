#include "stream.hpp"

namespace cyclekit::bench {

double solve_stream(stream::Stream arcs, stream::Method method, double epsilon, Context& context) {
  const stream::Solution solution = stream::solve(arcs, {method, epsilon}, context).solution;
  const double mean = stream::mean_above(arcs.scale(), solution.cycle);
  const auto* enclosure = std::get_if<stream::FloatProof>(&solution.proof);
  if (enclosure != nullptr && !(mean - enclosure->lower <= epsilon)) {
    throw InputError("the proof leaves a gap of " + std::to_string(mean - enclosure->lower));
  }
  return mean;
}

bool is_right(const Measurement& run, double optimum, double allowed) {
  const double error = run.answer - optimum;
  const double last_digits = std::abs(optimum) * 0x1p-50;
  if (run.finished && -last_digits <= error && error <= allowed + last_digits) return true;
  std::fprintf(stderr, "cyclekit %s: %.17g, where the optimum is %.17g\n",
               run.finished ? "is wrong" : "did not finish", run.answer, optimum);
  return false;
}

}  // namespace cyclekit::bench
