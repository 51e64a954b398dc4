"""The EMG stop on real jaw clenches: calibrated on one run, streamed through each of the others.

Cues mark the prompt and not the burst. So each burst is found afterwards, without the detector:
on the run's clearest electrode, a zero-phase 65-100 Hz envelope peaks after the cue, and the burst
starts where it last rose through a fifth of the way from rest to that peak.
"""

from functools import partial
from itertools import groupby, permutations

import numpy as np
from scipy import ndimage, signal

from bci_acquisition.files import read_recording
from bci_acquisition.source import replay
from bci_decoder.kinds import Options, Session, calibrate, decode
from benchmarks.common import DATA, parser, print_table

LATE_S = 1.0
"""A clench may run this far into the next cue."""


def bursts(recording):
    """The start and the end of each cued clench."""
    rate = recording.rate_hz
    band = signal.butter(4, (65, 100), "bandpass", fs=rate, output="sos")
    power = signal.sosfiltfilt(band, recording.microvolts, axis=0) ** 2
    envelopes = np.sqrt(ndimage.uniform_filter1d(power, round(0.2 * rate), axis=0))
    spans = [
        (round(cue.onset_s * rate), round((cue.onset_s + cue.duration_s) * rate))
        for cue in recording.named("cue/jaw")
    ]
    rests = np.median(envelopes, axis=0)
    clearest = np.median([envelopes[a:b].max(axis=0) / rests for a, b in spans], axis=0).argmax()
    envelope, rest = envelopes[:, clearest], rests[clearest]
    found = []
    for a, b in spans:
        peak = a + envelope[a:b].argmax()
        quiet = np.flatnonzero(envelope < rest + (envelope[peak] - rest) / 5)
        found.append((quiet[quiet < peak][-1] / rate, quiet[quiet > peak][0] / rate))
    return found


def score(model, session):
    recording = session.recording
    lines = list(decode(model, session))
    times = np.array([line["t"] for line in lines])
    stopped = np.array([line["p"]["clench"] >= 0.5 for line in lines])
    delays = [
        min(times[stopped & (times >= start) & (times <= end + LATE_S)], default=np.inf) - start
        for start, end in bursts(recording)
    ]

    def during(name, late_s=0.0):
        cues = recording.named(f"cue/{name}")
        return np.any(
            [(times >= c.onset_s) & (times < c.onset_s + c.duration_s + late_s) for c in cues], 0
        )

    # A stop is new if none came in the second before it.
    new = np.zeros(len(times), bool)
    new[stopped] = np.diff(times[stopped], prepend=-np.inf) > 1.0
    uncued = ~during("jaw", LATE_S)
    blinks, rest = during("blink") & uncued, during("rest") & uncued
    step_s = np.median(np.diff(times))
    counts = [new[blinks].sum(), len(recording.named("cue/blink")), new[rest].sum()]
    return delays, [*counts, rest.sum() * step_s / 60]


def row(name, results):
    delays = np.concatenate([delays for delays, _ in results])
    on_blinks, blinks, at_rest, minutes = np.sum([counts for _, counts in results], axis=0)
    return [
        name,
        f"{(delays <= 0.5).sum()} of {len(delays)} ({(delays <= 0.5).mean():.1%})",
        f"{np.median(delays):.2f}",
        f"{on_blinks:.0f} in {blinks:.0f} cues",
        f"{at_rest:.0f} in {minutes:.1f} min",
    ]


def main():
    parser(__doc__).parse_args()
    rows, everyone = [], []
    paths = sorted((DATA / "eeg" / "jaw").glob("*.edf"))
    for name, runs in groupby(paths, lambda path: path.name.split("_")[0]):
        sessions = [Session(read_recording(path), partial(replay, chunk_s=2.0)) for path in runs]
        models = [calibrate("emg", [session], Options()) for session in sessions]
        results = [score(models[a], sessions[b]) for a, b in permutations(range(len(models)), 2)]
        rows.append(row(name, results))
        everyone += results
    header = ["person", "caught within 0.5 s", "median s", "stops on blinks", "stops at rest"]
    print_table(header, [*rows, row("both", everyone)])


if __name__ == "__main__":
    main()
