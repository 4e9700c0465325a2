// A reference to a function of any type.
#pragma once

#include <utility>

namespace cyclekit {

template <class Signature>
class FunctionRef;

/// A parameter that takes any lambda, without making its function a template. Unlike
/// `std::function` it copies nothing, so it is valid only while the lambda lives.
template <class Result, class... Arguments>
class FunctionRef<Result(Arguments...)> {
 public:
  template <class Function>
  FunctionRef(const Function& function) : function_(&function), call_(&call<Function>) {}

  Result operator()(Arguments... arguments) const {
    return call_(function_, std::forward<Arguments>(arguments)...);
  }

 private:
  template <class Function>
  static Result call(const void* function, Arguments... arguments) {
    return (*static_cast<const Function*>(function))(std::forward<Arguments>(arguments)...);
  }

  const void* function_;
  Result (*call_)(const void* function, Arguments...);
};

}  // namespace cyclekit
