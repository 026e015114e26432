import pytest

#: Arguments, net worth and cumulative default probability by year, computed separately.
REFERENCE = {
    "two years": ((100, 0.25, 0.05, [1, 2], [20, 60]), 27.901297, {1: 0.121006, 2: 0.144160}),
    "five years": ((100, 0.25, 0.04, [1, 5], [10, 70]), 36.57045, {5: 0.24003}),
    "ten dates": (
        (100, 0.20, 0.04, range(1, 11), [8] * 9 + [40]),
        18.08160,
        {1: 0.13587, 5: 0.30669, 10: 0.33306},
    ),
    "96 dates": (
        (234.7, 0.094, 0.06, range(1, 97), [10] * 96),
        73.5429,
        {5: 0.002712, 10: 0.005262, 96: 0.006431},
    ),
}


@pytest.fixture(params=REFERENCE)
def reference_case(request):
    return REFERENCE[request.param]
