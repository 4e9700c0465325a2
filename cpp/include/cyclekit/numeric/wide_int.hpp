// Fixed-width signed integers, and the choice of the narrowest that a computation cannot overflow.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <type_traits>

namespace cyclekit {

__extension__ using Int128 = __int128;
__extension__ using Uint128 = unsigned __int128;

namespace detail {

template <class Step>
[[gnu::noinline]] constexpr auto call_out_of_line(const Step& step) {
  return step();
}

/// Returns `step()`, and keeps the compiler from inlining it if it `IsLong`. Arithmetic on dozens
/// of words takes far longer than a call, and a copy of it in each caller would slow the build.
template <bool IsLong, class Step>
constexpr auto call_step(const Step& step) {
  if constexpr (IsLong) {
    return call_out_of_line(step);
  } else {
    return step();
  }
}

}  // namespace detail

/// A two's-complement integer of N 64-bit words, least significant first. It wraps on overflow:
/// callers rule that out beforehand, with `with_integer`. `WideInt<N>{}` is zero.
template <std::size_t N>
struct WideInt {
  static constexpr bool kIsLong = N > 4;

  std::array<std::uint64_t, N> words;

  WideInt() = default;
  constexpr WideInt(Int128 value) {
    detail::call_step<kIsLong>([this, value] {
      words.fill(value < 0 ? ~std::uint64_t{0} : 0);
      words[0] = static_cast<std::uint64_t>(value);
      words[1] = static_cast<std::uint64_t>(value >> 64);
    });
  }

  /// Sign-extends or truncates, as conversions between the built-in integers do.
  template <std::size_t M>
  explicit constexpr WideInt(const WideInt<M>& value) : words{} {
    const std::uint64_t sign = value.negative() ? ~std::uint64_t{0} : 0;
    for (std::size_t k = 0; k < N; ++k) words[k] = k < M ? value.words[k] : sign;
  }
  explicit constexpr operator std::int64_t() const { return static_cast<std::int64_t>(words[0]); }
  explicit constexpr operator Int128() const {
    return static_cast<Int128>((Uint128{words[1]} << 64) | words[0]);
  }

  [[nodiscard]] constexpr bool negative() const { return (words[N - 1] >> 63) != 0; }

  constexpr WideInt& operator+=(const WideInt& other) {
    detail::call_step<kIsLong>([&] {
      Uint128 carry = 0;
      for (std::size_t k = 0; k < N; ++k) {
        carry += Uint128{words[k]} + other.words[k];
        words[k] = static_cast<std::uint64_t>(carry);
        carry >>= 64;
      }
    });
    return *this;
  }
  constexpr WideInt& operator-=(const WideInt& other) {
    detail::call_step<kIsLong>([&] {
      Int128 borrow = 0;
      for (std::size_t k = 0; k < N; ++k) {
        borrow += Int128{words[k]} - other.words[k];
        words[k] = static_cast<std::uint64_t>(borrow);
        borrow >>= 64;
      }
    });
    return *this;
  }
  friend constexpr WideInt operator+(WideInt left, const WideInt& right) { return left += right; }
  friend constexpr WideInt operator-(WideInt left, const WideInt& right) { return left -= right; }
  friend constexpr WideInt operator-(const WideInt& value) { return WideInt{} - value; }

  /// Skips the zero words of |right|. A scaled double has at most two words that are not zero, so
  /// a product with one costs O(N).
  friend constexpr WideInt operator*(const WideInt& left, const WideInt& right) {
    return detail::call_step<kIsLong>([&] {
      const WideInt factor = right.negative() ? -right : right;
      WideInt product{};
      for (std::size_t shift = 0; shift < N; ++shift) {
        if (factor.words[shift] == 0) continue;
        Uint128 carry = 0;
        for (std::size_t k = shift; k < N; ++k) {
          carry += (Uint128{left.words[k - shift]} * factor.words[shift]) + product.words[k];
          product.words[k] = static_cast<std::uint64_t>(carry);
          carry >>= 64;
        }
      }
      return right.negative() ? -product : product;
    });
  }

  friend constexpr WideInt operator<<(const WideInt& value, int bits) {
    return detail::call_step<kIsLong>([&] {
      const auto whole = static_cast<std::size_t>(bits / 64);
      WideInt shifted{};
      for (std::size_t k = whole; k < N; ++k) {
        const std::uint64_t below = k > whole ? value.words[k - whole - 1] : 0;
        const Uint128 pair = (Uint128{value.words[k - whole]} << 64) | below;
        shifted.words[k] = static_cast<std::uint64_t>((pair << (bits % 64)) >> 64);
      }
      return shifted;
    });
  }

  /// Rounds toward minus infinity, as the built-in shift does.
  friend constexpr WideInt operator>>(const WideInt& value, int bits) {
    return detail::call_step<kIsLong>([&] {
      const auto whole = static_cast<std::size_t>(bits / 64);
      const std::uint64_t sign = value.negative() ? ~std::uint64_t{0} : 0;
      const auto word = [&](std::size_t k) { return k < N ? value.words[k] : sign; };
      WideInt shifted{};
      for (std::size_t k = 0; k < N; ++k) {
        const Uint128 pair = (Uint128{word(k + whole + 1)} << 64) | word(k + whole);
        shifted.words[k] = static_cast<std::uint64_t>(pair >> (bits % 64));
      }
      return shifted;
    });
  }

  friend constexpr bool operator==(const WideInt&, const WideInt&) = default;
  friend constexpr std::strong_ordering operator<=>(const WideInt& left, const WideInt& right) {
    return detail::call_step<kIsLong>([&] {
      if (left.negative() != right.negative()) return right.negative() <=> left.negative();
      for (std::size_t k = N - 1; k > 0; --k) {
        if (left.words[k] != right.words[k]) return left.words[k] <=> right.words[k];
      }
      return left.words[0] <=> right.words[0];
    });
  }
};

using Int256 = WideInt<4>;
/// Holds any sum of doubles on their common scale (2,098 + 32 bits), times a 32-bit count.
using HugeInt = WideInt<34>;
/// Holds the product of four such sums.
using HugeProduct = WideInt<136>;

/// The magnitude bits of a signed integer type.
template <class Number>
inline constexpr int kBits = (8 * static_cast<int>(sizeof(Number))) - 1;

/// Returns the bits of `count`. A sum of that many b-bit numbers has at most b + bits_of(count).
constexpr int bits_of(std::uint64_t count) { return 64 - std::countl_zero(count); }

/// Returns the least b with -2^b <= value < 2^b.
template <std::size_t N>
constexpr int magnitude_bits(const WideInt<N>& value) {
  const std::uint64_t sign = value.negative() ? ~std::uint64_t{0} : 0;
  std::size_t top = N - 1;
  while (top > 0 && value.words[top] == sign) --top;
  return (64 * static_cast<int>(top)) + bits_of(value.words[top] ^ sign);
}

/// An integer of any width, rounded down to mantissa * 2^exponent with an exact double mantissa.
struct LeadingBits {
  double mantissa;
  int exponent;

  explicit LeadingBits(Int128 value) : LeadingBits(WideInt<2>(value)) {}
  template <std::size_t N>
  explicit LeadingBits(const WideInt<N>& value)
      : exponent(std::max(magnitude_bits(value) - 53, 0)) {
    mantissa =
        static_cast<double>(static_cast<std::int64_t>(exponent > 0 ? value >> exponent : value));
  }
};

/// Calls `task(std::type_identity<Number>{})` with the narrowest of int64, Int128, Int256 and
/// `Widest` that holds every magnitude below 2^bits.
template <class Widest = HugeInt, class Task>
decltype(auto) with_integer(int bits, const Task& task) {
  if (bits <= kBits<std::int64_t>) return task(std::type_identity<std::int64_t>{});
  if (bits <= kBits<Int128>) return task(std::type_identity<Int128>{});
  if (bits <= kBits<Int256>) return task(std::type_identity<Int256>{});
  if (bits > kBits<Widest>) throw std::overflow_error("no integer type is wide enough");
  return task(std::type_identity<Widest>{});
}

}  // namespace cyclekit
