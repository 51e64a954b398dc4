"""The steady-state decoder beside CCA and filter-bank tangent space, on real SSVEP.

Each is fitted on one run of a person and streamed through the other. A trial's class is the
largest mean probability of the windows that end 3-5 s after its cue; rest is a fourth class.
"""

import time
from functools import partial

import numpy as np
from pyriemann.estimation import BlockCovariances
from pyriemann.tangentspace import TangentSpace
from scipy import signal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from bci_acquisition.files import read_recording
from bci_acquisition.source import replay
from bci_decoder.kinds import Options, Session, calibrate, decode
from benchmarks.common import DATA, parser, print_table, run_all

CLASSES = ("ssvep/13", "ssvep/17", "ssvep/21", "ssvep/rest")
FREQUENCIES_HZ = (13.0, 17.0, 21.0)
ENDS_S = np.arange(3.0, 5.01, 0.25)


def trials(recording):
    return [
        (event.onset_s, CLASSES.index(event.name))
        for event in recording.events
        if event.name in CLASSES and event.onset_s + ENDS_S[-1] <= recording.duration_s
    ]


def ours(train, test, method):
    stream = partial(replay, chunk_s=2.0)
    options = Options(classes=CLASSES, frequencies_hz=FREQUENCIES_HZ, method=method)
    model = calibrate("sssep", [Session(train, stream)], options)
    lines = list(decode(model, Session(test, stream)))
    ends = np.array([line["t"] for line in lines])
    p = np.array([[line["p"][name] for name in CLASSES] for line in lines])
    return np.array([p[np.abs(ends - onset - 4) <= 1].mean(axis=0) for onset, _ in trials(test)])


def windows(recording, bands_hz, order, window_s):
    """Causally filtered: (trials x ends) x (bands x channels) x samples."""
    rate, samples = recording.rate_hz, recording.microvolts - recording.microvolts[0]
    filters = [signal.butter(order, band, "bandpass", fs=rate, output="sos") for band in bands_hz]
    filtered = np.vstack([signal.sosfilt(each, samples.T) for each in filters])
    stops = [int((onset + end) * rate) for onset, _ in trials(recording) for end in ENDS_S]
    return np.array([filtered[:, stop - int(window_s * rate) : stop] for stop in stops])


def correlations(windows, rate_hz):
    phases = 2 * np.pi * np.arange(windows.shape[2]) / rate_hz
    eeg = np.linalg.qr(windows.swapaxes(1, 2))[0]
    waves = [
        np.linalg.qr(
            np.column_stack([f(h * hz * phases) for h in (1, 2) for f in (np.sin, np.cos)])
        )
        for hz in FREQUENCIES_HZ
    ]
    return np.column_stack([np.linalg.svd(q.T @ eeg, compute_uv=False)[:, 0] for q, _ in waves])


def peer(train, test, name, window_s):
    if name == "cca":
        cut = partial(windows, bands_hz=[(5, 45)], order=4, window_s=window_s)
        # CCA has no rest class of its own, so a discriminant learns one from its correlations.
        features = FunctionTransformer(partial(correlations, rate_hz=train.rate_hz))
        pipeline = make_pipeline(features, LinearDiscriminantAnalysis())
    else:
        bands_hz = [(hz - 0.5, hz + 0.5) for hz in FREQUENCIES_HZ]
        cut = partial(windows, bands_hz=bands_hz, order=2, window_s=window_s)
        covariances = BlockCovariances(len(train.channels), estimator="oas")
        pipeline = make_pipeline(covariances, TangentSpace(), LogisticRegression(max_iter=1000))
    pipeline.fit(cut(train), np.repeat([label for _, label in trials(train)], len(ENDS_S)))
    return pipeline.predict_proba(cut(test)).reshape(-1, len(ENDS_S), len(CLASSES)).mean(axis=1)


DECODERS = {
    "`best` (adaptive)": partial(ours, method="adaptive"),
    "`paper` (combined)": partial(ours, method="combined"),
    "spatial alone": partial(ours, method="spatial"),
    "spectral alone": partial(ours, method="spectral"),
    "CCA, 2 s": partial(peer, name="cca", window_s=2),
    "CCA, 3 s": partial(peer, name="cca", window_s=3),
    "Filter-bank tangent space, 2 s": partial(peer, name="tangent", window_s=2),
    "Filter-bank tangent space, 3 s": partial(peer, name="tangent", window_s=3),
}


def person(name, first):
    runs = [read_recording(first), read_recording(first.with_name(first.name.replace("n1", "n2")))]
    started = time.process_time()
    right = [
        DECODERS[name](train, test).argmax(axis=1) == [label for _, label in trials(test)]
        for train, test in (runs, runs[::-1])
    ]
    return np.concatenate(right).mean(), time.process_time() - started


def main():
    arguments = parser(__doc__)
    arguments.add_argument("--only", default="", help="the decoders whose name holds this")
    given = arguments.parse_args()
    people = sorted((DATA / "eeg" / "steady_state").glob("*_run1.edf"))
    rows = []
    for name in filter(lambda name: given.only in name, DECODERS):
        scores, cpu_s = np.transpose(run_all(person, [(name, p) for p in people], given.jobs))
        rows.append([name, f"{scores.mean():.3f}", *np.round(scores, 2), f"{cpu_s.sum():.0f}"])
    print_table(["decoder", "mean", *(path.name[:3] for path in people), "CPU s"], rows)


if __name__ == "__main__":
    main()
