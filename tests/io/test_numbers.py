"""Numbers in files are exact while a column fits in 64 bits, and correctly rounded after that."""

import math
import random
from fractions import Fraction

import pytest

import cyclekit as ck
from support import ROUNDING_MODES, rounding


@pytest.fixture
def weights(read):
    def weights_of(*cells, **options):
        table = "from;to;weight\n" + "".join(f"a;b;{cell}\n" for cell in cells)
        return read(table, **options).weights

    return weights_of


def test_decimals_that_sum_to_zero(weights):
    assert sum(weights("0.1", "0.7", "-0.8")) == 0


def test_whole_numbers_stay_integers(weights):
    values = weights("+5", "007", "12.0", "1e3", "-0", "0e999999999", "4/2")
    assert (values.dtype.kind, values.tolist()) == ("i", [5, 7, 12, 1000, 0, 0, 2])
    assert weights(2**63 - 1, -(2**63), "12.0").tolist() == [2**63 - 1, -(2**63), 12]


def test_integers_of_every_length(weights):
    digits = "9081726354453627180"
    numbers = [sign * int(digits[:size]) for size in range(1, 20) for sign in (1, -1)]
    assert weights(*numbers).tolist() == numbers


@pytest.mark.parametrize("size", range(1, 18))
def test_a_stray_character_is_seen_at_every_position(read, size):
    for position in range(size):
        for stray in b":x\xb1\xff\x1f":
            cell = b"1" * position + bytes([stray]) + b"1" * (size - position - 1)
            with pytest.raises(ck.InputError, match="line 2: the weight"):
                read(b"from;to;weight\na;b;" + cell + b"\n")


def random_cell(rng, most_digits, most_exponent):
    digits = "".join(rng.choices("0123456789", k=rng.randint(1, most_digits)))
    point = rng.randint(0, len(digits))
    mantissa = rng.choice([digits, f"{digits[:point]}.{digits[point:]}"])
    exponent = rng.choice(["", "", f"e{rng.randint(-most_exponent, most_exponent)}"])
    return rng.choice(["", "-", "+"]) + mantissa + exponent


@pytest.mark.parametrize("mode", ROUNDING_MODES)
def test_columns_agree_with_fractions(weights, mode):
    rng = random.Random(1)
    kinds = set()
    for _ in range(120):
        size = rng.choice([(4, 2), (9, 3), (19, 1), (25, 280)])
        cells = [random_cell(rng, *size) for _ in range(rng.randint(1, 8))]
        exact = [Fraction(cell) for cell in cells]
        scale = next(10**k for k in range(999) if all((x * 10**k).denominator == 1 for x in exact))
        fits = all(-(2**63) <= x * scale < 2**63 for x in exact)
        expected = exact if fits else [float(cell) for cell in cells]
        with rounding(mode):
            values = weights(*cells)
        assert values.tolist() == expected, cells
        kinds.add(values.dtype.kind)
    assert kinds == {"i", "O", "f"}


def test_the_range_of_floats(weights):
    cells = ["5e-324", "2.2250738585072011e-308", "1.7976931348623157e308", "9007199254740993"]
    assert weights(*cells).tolist() == [float(cell) for cell in cells]
    assert weights("1e-200", "25e-201").tolist() == [Fraction(1, 10**200), Fraction(25, 10**201)]
    assert weights(f"{math.ulp(0):.1074f}").tolist() == [math.ulp(0)]


def test_fractions_mix_with_decimals(weights):
    cells = ["0.5", "1/3", "0.25", "-2/7", "4", "1.5"]
    assert weights(*cells).tolist() == [Fraction(cell) for cell in cells]


def test_what_settles_the_decimal_mark(read, weights):
    assert weights("1,234").tolist() == weights("1.234").tolist() == [Fraction("1.234")]
    assert read("a\tb\t1,234\nb\ta\t0,5\n").weights.tolist() == [Fraction("1.234"), 0.5]
    assert (
        weights("4,000", "-1,200.5").tolist()
        == weights("4.000", "-1.200,5").tolist()
        == [4000, -1200.5]
    )
    assert weights("1.234.567", "0,5").tolist() == [1234567, 0.5]
    assert weights("1.234", "1,234", decimal=",").tolist() == [1234, Fraction("1.234")]
    with pytest.raises(ck.InputError, match=r"line 2: .* does not have the decimal mark ','"):
        weights("0.5", decimal=",")


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        *((cell, "not a finite number") for cell in ["-", ".", "1e", "1e+", "--1", "1-", "0x10"]),
        *((cell, "not a finite number") for cell in ["1_0", "(3)", "1/0", "1/-2"]),
        *((cell, "not a finite number") for cell in ["1 2", "1.2.3", "12,34,5", "1.5/2", "\u0663"]),
        *((cell, "outside the range") for cell in ["1e309", "1e-400", "1e" + "9" * 30]),
        ("1" * 2001, "longer than the limit of 2000"),
        (f"1/{2**62}", "do not fit in 64 bits"),
    ],
)
def test_bad_numbers(weights, cell, message):
    with pytest.raises(ck.InputError, match=f"line 3: the weight .*{message}"):
        weights("7", cell)
