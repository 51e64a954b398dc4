"""Each test plays an amplifier whose true sampling times are known."""

import numpy as np
import pytest

from bci_acquisition.timing import SampleClock

START = 5000.0


def receive(true, stamps, rate_hz, size, delays=None, stamped_on_sending=False):
    """The index, given time and gap mark of each sample that comes through, and the warnings."""
    rng = np.random.default_rng(1)
    clock = SampleClock(rate_hz)
    indices, times, gaps, arrival = [], [], [], 0.0
    for first in range(0, len(true) - size + 1, size):
        rows = np.arange(first, first + size)
        sent = true[rows[-1]] + rng.exponential(0.002)
        arrival = max(arrival, sent + 0.001 + (delays(sent) if delays else 0))
        own = stamps[rows]
        if stamped_on_sending:  # as liblsl does for a chunk with no stamps
            own = own[-1] + sent - true[rows[-1]] - np.arange(size)[::-1] / rate_hz
        for run in clock(rows, own, arrival):
            indices += run.samples.tolist()
            times += run.times.tolist()
            gaps += [run.after_gap] + [False] * (len(run.times) - 1)
    assert np.all(np.diff(times) > 0)
    indices = np.array(indices)
    return indices, np.array(times) - true[indices], indices[gaps].tolist(), clock.offset.warnings


def sampled(seconds, rate_hz):
    return START + np.arange(round(seconds * rate_hz)) / rate_hz


@pytest.mark.parametrize("stamped_on_sending", [False, True])
def test_a_fast_crystal_stays_within_one_sample_for_ten_minutes(stamped_on_sending):
    true = sampled(600, 500.6)
    indices, error, gaps, warnings = receive(true, true, 500, 50, None, stamped_on_sending)
    assert len(indices) >= len(true) - 50
    assert np.abs(error[2500:]).max() < 1 / 500
    assert (gaps, warnings) == ([0], [])


def test_stamps_counted_at_the_declared_rate_are_pulled_back_to_real_time():
    true = sampled(600, 500.6)
    _, error, _, warnings = receive(true, START + np.arange(len(true)) / 500, 500, 50)
    assert np.abs(error[30_000:]).max() < 1 / 500
    assert "drift by 72 ms a minute" in warnings[0]


def test_unix_stamps_are_aligned_by_arrival_with_a_warning():
    true = sampled(30, 250)
    _, error, _, warnings = receive(true, true + 1.7e9, 250, 10)
    assert np.abs(error[250:]).max() < 1 / 250
    assert "off the LSL clock" in warnings[0]


@pytest.mark.parametrize("stamped_on_sending", [False, True])
def test_bursts_every_half_second_are_one_even_stream(stamped_on_sending):
    true = sampled(60, 250)
    indices, error, gaps, warnings = receive(true, true, 250, 125, None, stamped_on_sending)
    assert len(indices) == len(true)
    assert np.abs(error[1000:]).max() < 1 / 250
    assert (gaps, warnings) == ([0], [])


@pytest.mark.parametrize("jump_s", [15, -15, 0.3, -0.3])
@pytest.mark.parametrize("row", [2500, 2504])
def test_a_jump_of_the_stamps_is_a_gap_and_shifts_no_sample(jump_s, row):
    true = sampled(30, 250)
    stamps = true + jump_s * (np.arange(len(true)) >= row)
    indices, error, gaps, warnings = receive(true, stamps, 250, 10)
    assert np.abs(error).max() < 1 / 250
    assert len(indices) >= len(true) - 10
    assert len(gaps) == 2
    assert abs(gaps[1] - row) <= 10
    assert "jumped" in warnings[0]


@pytest.mark.parametrize("lost", [5, 50, 1000])
@pytest.mark.parametrize("row", [2500, 2504])
def test_lost_samples_are_a_gap_and_shift_no_other(lost, row):
    true = np.delete(sampled(30, 250), np.s_[row : row + lost])
    _, error, gaps, warnings = receive(true, true, 250, 10)
    assert np.abs(error).max() < 1 / 250
    assert (gaps, warnings) == ([0, row], [])


def test_samples_lost_by_a_sender_that_counts_are_found_by_their_arrival():
    true = np.delete(sampled(40, 250), np.s_[5000:5050])
    indices, error, gaps, warnings = receive(true, sampled(40, 250), 250, 10)
    assert np.abs(error[indices > 6000]).max() < 1 / 250
    assert len(gaps) == 2
    assert "slipped by 0.20 s" in warnings[0]


def test_a_stall_of_the_network_changes_no_time():
    true = sampled(40, 250)
    stall = lambda t: max(0, START + 21.2 - t) * (t > START + 20)  # noqa: E731
    indices, error, gaps, warnings = receive(true, true, 250, 10, stall)
    assert len(indices) == len(true)
    assert np.abs(error).max() < 1e-6
    assert (gaps, warnings) == ([0], [])


def test_a_busy_receiver_does_not_make_good_stamps_look_wrong():
    rng = np.random.default_rng(2)
    true = sampled(300, 250)
    busy = lambda t: rng.exponential(0.03 if t % 40 > 15 else 0.001)  # noqa: E731
    _, error, gaps, warnings = receive(true, true, 250, 10, busy)
    assert np.abs(error).max() < 1e-6
    assert (gaps, warnings) == ([0], [])


def test_a_sender_that_stamps_each_sample_as_its_radio_delivers_it_is_evened_out():
    true = sampled(120, 250)
    delivered = np.ceil(true / 0.031) * 0.031
    _, error, gaps, _ = receive(true, delivered, 250, 5, lambda _: 0.035)
    assert np.abs(error[2500:]).max() < 1 / 250
    assert [gap for gap in gaps if gap > 500] == []


@pytest.mark.parametrize("stall_s", [0.06, 0.4])
def test_a_sender_that_stalls_and_stamps_its_backlog_late_loses_nothing(stall_s):
    true = sampled(30, 250)
    stall = lambda t: max(0, START + 12 + stall_s - t) * (t > START + 12)  # noqa: E731
    stamps = true + np.repeat([stall(t) for t in true[9::10]], 10)
    indices, error, gaps, warnings = receive(true, stamps, 250, 10, stall)
    assert len(indices) == len(true)
    assert np.abs(error).max() < 1 / 250
    assert (gaps, warnings) == ([0], [])
