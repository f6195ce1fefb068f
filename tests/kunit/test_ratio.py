import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import mpmath
import pytest
from flint import arb

import certify
from certify import InputError, progress, ratio_table, tight_ratio
from certify.arithmetic.balls import enclosure, precision
from certify.check.ratio.earlier_bounds import static_threshold_from
from certify.kunit.ratio import result as ratio
from certify.kunit.ratio import search
from certify.kunit.table import sweep as tables
from tests.reference import GAMMA, STATIC_THRESHOLD, agrees


@pytest.mark.parametrize("k", GAMMA)
def test_reference_values(k):
    digits = min(len(GAMMA[k]) - 4, 58)
    result = tight_ratio(k, digits)
    assert result.lower <= Fraction(GAMMA[k]) <= result.upper
    assert result.upper - result.lower == (0 if k == 1 else Fraction(1, 10**digits))


def test_two_units_match_the_lambert_form_to_1000_digits():
    with precision(3500):
        truth = enclosure(1 / (arb(3) / 2 - (-(arb(-3) / 2).exp() / 2).lambertw()))
    assert tight_ratio(2, 1000).enclosure == truth.rounded(1000)


def test_the_limits_admit_the_promised_requests():
    assert agrees(tight_ratio(8, 1000), GAMMA[8])
    assert ratio.validate_request(100_000, 10, "partition") == (100_000, 10)


@pytest.mark.parametrize("k", range(1, 51))
def test_both_methods_give_the_same_digits(k):
    assert tight_ratio(k, 20, method="closed-form") == tight_ratio(k, 20)


@pytest.mark.parametrize("method", ["partition", "closed-form"])
def test_every_number_of_digits_is_a_rounding_of_the_reference(method):
    for digits in range(1, 58):
        result = tight_ratio(5, digits, method=method)
        assert (
            result.lower
            == Fraction(GAMMA[5][: digits + 2])
            == result.upper - Fraction(1, 10**digits)
        )


def test_a_sweep_gives_the_same_bounds_without_a_search_for_each_row(monkeypatch):
    alone = [tight_ratio(k, 11) for k in range(60, 76)]
    monkeypatch.setattr(search, "equal_area_steps", None)
    monkeypatch.setattr(tables, "LEAST_ROWS", 1)
    assert [row.gamma for row in ratio_table("60-75", 11).rows] == alone


def test_a_long_row_reports_its_progress_and_needs_one_check(monkeypatch):
    seen = []
    monkeypatch.setattr(
        progress.Task, "__setattr__", lambda t, k, v: seen.append(v) or vars(t).update({k: v})
    )
    with progress.watching():
        assert tight_ratio(3000).lower > 0.988
    assert {"searching", "checking areas", 1024} < set(seen) and seen.count("checking areas") == 1


@pytest.mark.parametrize(
    ("k", "digits", "cause"),
    [
        (0, 10, "at least 1"),
        (2.5, 10, "whole"),
        (True, 10, "whole"),
        (10**6 + 1, 10, "limit"),
        (2, 0, "digits"),
        (2, 1001, "limit"),
        (10**5, 100, "k·digits²"),
    ],
)
def test_bad_requests(k, digits, cause):
    with pytest.raises(InputError, match=cause):
        tight_ratio(k, digits)


def test_earlier_bounds():
    rows = {row.k: row for row in ratio_table([1, 2, 3, 8, 20, 21, 97], digits=25).rows}
    for k, value in STATIC_THRESHOLD.items():
        assert agrees(rows[k].static_threshold, value)
    assert rows[20].alaei.upper < rows[20].static_threshold.lower
    assert rows[21].alaei.lower > rows[21].static_threshold.upper
    assert rows[97].alaei.lower == rows[97].alaei.upper == Fraction(9, 10)
    assert rows[1].static_threshold.lower == rows[1].correlation_gap.upper == Fraction(1, 2)
    with mpmath.workdps(40):
        for k in (2, 8, 20):
            gap = 1 - mpmath.mpf(k) ** k * mpmath.exp(-k) / mpmath.factorial(k)
            assert Fraction(str(gap)) in rows[k].correlation_gap
            assert Fraction(str(1 - 1 / mpmath.sqrt(k + 3))) in rows[k].alaei
    for row in rows.values():
        assert all(
            b.width * 10**25 <= 1 for b in (row.alaei, row.static_threshold, row.correlation_gap)
        )


@pytest.mark.parametrize("rate", [1, 5, 7, 30])
def test_earlier_bounds_hold_from_a_poor_witness(rate):
    assert Fraction(STATIC_THRESHOLD[8]) in static_threshold_from(8, Fraction(rate), 64)


def test_results_pickle_and_display():
    table = ratio_table("1-3")
    copy = pickle.loads(pickle.dumps(table))
    assert copy == table
    assert copy.rows[1].gamma.certificate == table.rows[1].gamma.certificate
    assert "<table>" in table._repr_html_()
    assert "0.6147696737" in table.rows[1].gamma._repr_latex_()


@pytest.mark.parametrize(
    "pool", [lambda: ThreadPoolExecutor(3), lambda: ProcessPoolExecutor(2, get_context("spawn"))]
)
def test_any_executor_gives_the_same_table(pool):
    seen = []
    with pool() as executor:
        table = ratio_table("1-6,20", executor=executor, progress=lambda *step: seen.append(step))
    assert table == ratio_table([20, 1, 2, 3, 4, 5, 6, 6])
    assert seen == [(done, 7) for done in range(8)]


@pytest.mark.filterwarnings("ignore")  # Dask's own deprecation and resource warnings
def test_a_local_dask_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=2, **settings) as cluster,
        distributed.Client(cluster) as client,
    ):
        table = ratio_table(
            "1-12", 20, executor=client.get_executor(), certificates=tmp_path / "out"
        )
    assert table == ratio_table("1-12", 20)
    assert len(list((tmp_path / "out").iterdir())) == 12


def test_every_public_name_loads():
    assert sorted(certify.__all__) == sorted(
        n for names in certify._MODULES.values() for n in names
    )
    assert all(getattr(certify, name).__doc__ for name in certify.__all__)
