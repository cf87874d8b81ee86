"""Dates go into solvers, fits and plots, and come back. Python's datetime counts the days."""

import csv
import datetime as dt
import pickle

import matplotlib.dates
import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import fuzzydde as fd

GROWTH = fd.Model("x' = r * x; x(0) = 10; r = 0.1")
FUZZY = GROWTH.with_params(r=fd.triangular(0.04, 0.05, 0.06)).with_calendar("2024-01-22")
DATES = [dt.date(2024, 1, 22), dt.date(2024, 2, 5), dt.date(2024, 3, 4)]
DAYS = np.array([0, 14, 42])
COUNTS = 10 * np.exp(0.05 * DAYS)


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.mark.parametrize("dates", [
    DATES, tuple(map(str, DATES)), np.array(DATES, "M8[D]"), np.array(DATES, "M8[ns]"),
    pd.to_datetime(DATES), pd.Series(pd.to_datetime(DATES)), pd.Series(map(str, DATES)),
    pd.to_datetime(DATES).tz_localize("America/Sao_Paulo"), pd.PeriodIndex(DATES, freq="D"),
    ["22/01/2024", "05/02/2024", "04/03/2024"], ["2024-W04", "2024-W06-1", "2024W101"],
    pd.Series([20240122, 20240205, 20240304])])
def test_a_fit_to_dates_counts_days_and_keeps_its_start(dates):
    fit = GROWTH.fit(dates, {"x": pd.Series(COUNTS)}, "r")
    assert fit.params["r"] == pytest.approx(0.05)
    assert fit.model.calendar.origin == np.datetime64("2024-01-22")
    assert_allclose(fit.model.simulate(["2024-04-01"]), [[10 * np.exp(0.05 * 70)]], 1e-6)


def test_a_forecast_without_a_calendar_says_where_it_starts():
    with pytest.warns(UserWarning, match="with_calendar..2024-01-22"):
        solution = GROWTH.solve(DATES)
    assert solution.times.tolist() == DAYS.tolist() and solution.dates.tolist() == DATES


@pytest.mark.parametrize("durations", [
    DAYS.astype("m8[D]"), pd.to_timedelta(DAYS, "D"), [dt.timedelta(int(day)) for day in DAYS]])
def test_durations_count_from_the_start(durations):
    assert_allclose(GROWTH.simulate(durations[1:], params={"r": 0.05})[:, 0], COUNTS[1:], 1e-6)
    assert FUZZY.solve(durations[1:]).dates.tolist() == DATES[1:]


@pytest.mark.parametrize("origin, unit, dates, times", [
    ("2024-01-22", "weeks", ["2024-01-15", "2024-02-05T00:00"], [-1, 2]),
    ("2024-01-22 08:00", "hour", ["2024-01-23T09:30"], [25.5]),
    ("2023-12-15", "month", ["2023-11-15", "2024-02-15", "2024-02-29T12:00"], [-1, 2, 2.5]),
    ("2023-11-30", "month", ["2023-12-31", "2024-02-29", "2024-03-31"], [1, 3, 4]),
    ("2024-01-30", "month", ["2024-02-29", "2024-03-30"], [1, 2]),
    ("1991-01-01", "year", ["2000-01-01", "2000-07-02"], [9, 9.5]),
])
def test_units(origin, unit, dates, times):
    calendar = fd.Model("x' = 0; x(3) = 1").with_calendar(origin, unit).calendar
    assert_allclose(calendar.times(dates), np.add(times, 3))
    assert_array_equal(calendar.dates(np.add(times, 3)), np.array(dates, "M8"))


def test_the_hour_that_summer_time_skips():
    nights = pd.to_datetime(["2024-03-31 00:00", "2024-03-31 06:00"]).tz_localize("Europe/Berlin")
    calendar = fd.Calendar(nights[0], "hour")
    assert calendar.times(nights).tolist() == [0, 5]
    assert calendar.times("2024-03-31T04:00Z") == 5


def test_a_solution_at_dates():
    solution = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(FUZZY)).solve(DATES[1:])))
    assert solution.dates.tolist() == DATES[1:]
    assert_allclose(solution.at("x", "2024-03-04").support, 10 * np.exp([1.68, 2.52]), 1e-5)


def test_tables_give_dates_back(tmp_path):
    solution = FUZZY.solve(DATES, alphas=[0, 1])
    solution.write_csv(tmp_path / "x.csv")
    solution.write_csv(tmp_path / "x.xlsx")
    lines = list(csv.reader((tmp_path / "x.csv").read_text().splitlines()))
    rows = list(openpyxl.load_workbook(tmp_path / "x.xlsx").active.values)
    assert lines[0] == list(rows[0]) == ["date", "t", "alpha", "x_low", "x_high"]
    assert (lines[-2][0], rows[-2][0]) == ("2024-03-04", dt.datetime(2024, 3, 4))
    for row in (lines[-2], rows[-2]):
        assert_allclose(np.array(row[1:], float), [42, 0, *10 * np.exp([1.68, 2.52])], 1e-5)


def test_plots_give_dates_back(ax):
    frame = pd.DataFrame({"day": DAYS, "date": pd.to_datetime(DATES), "cases": COUNTS})
    FUZZY.solve(DAYS).plot(ax=ax, data=(frame.day, frame.cases))
    FUZZY.solve(DATES).plot(ax=ax, data=(frame.date, frame.cases))
    fd.plotting.curves(frame.date, {"x": frame.cases}, ax=ax)
    assert len(ax.lines) == 5 and ax.get_xlabel() == "date"
    for line in ax.lines:
        assert_allclose(line.get_xydata()[:, 0], matplotlib.dates.date2num(DATES), 0, 1e-9)


def test_a_series_is_an_array_unless_its_labels_are_names(ax):
    frame = pd.DataFrame({"day": DAYS, "cases": COUNTS}, index=[7, 3, 5])
    GROWTH.solve(frame.day).plot(ax=ax, data=(frame.day, frame.cases))
    assert_allclose(ax.lines[-1].get_xydata(), frame)
    gappy = pd.Series([10, pd.NA, COUNTS[2]], dtype="Float64")
    fit = GROWTH.fit(frame.day, {"x": gappy}, "r", weights=1 / frame.cases)
    assert fit.params["r"] == pytest.approx(0.05)
    assert GROWTH.fit(frame.day, frame.cases.rename("x"), "r").params["r"] == pytest.approx(0.05)
    two = fd.Model("a' = sin(a); b' = sin(b); a(0) = 1; b(0) = 1")
    assert_allclose(two.equilibrium(pd.Series({"b": 3, "a": 6})).point, [2 * np.pi, np.pi])


@pytest.mark.parametrize("dates, message", [
    (["01/02/2024", "01/03/2024"], "'01/02/2024' is 2024-02-01 or 2024-01-02"),
    (["2024-01-22", "2024-02-30"], "'2024-02-30' is not a date"),
    (["22 Jan", "29 Jan"], "no year"),
    (["2024-01-22T08:00Z", "2024-01-23T08:00"], "no time zone"),
    (pd.to_datetime(["2024-01-22", None]), "NaT"),
    ([dt.time(8), dt.time(9)], "do not mix"),
])
def test_doubtful_dates_are_refused(dates, message):
    with pytest.raises(fd.Error, match=message):
        FUZZY.simulate(dates)


def test_a_forecast_at_the_tables_years_gets_a_warning():
    data = fd.read_data({"year": [2000, 2001, 2002], "x": [10, 10.1, 10.21]}, GROWTH)
    with pytest.warns(UserWarning, match="the table's 2005 would be 5"):
        GROWTH.fit(data, "r").solve([2005])
