import numpy as np
import pytest
from benchmarks import p300_people as people
from sklearn.metrics import roc_auc_score

from wheelchair_sim.riders.p300 import record, recorded_brain
from wheelchair_sim.riders.recorded import Recorded

# Only 48 targets stand behind the seventh's own AUC, and its rider is harder than they were.
TOLERANCES = dict.fromkeys(people.SPELLERS, (0.04, 0.04)) | {"invaders": (0.07, 0.04)}


@pytest.mark.parametrize("name", people.SPELLERS)
def test_shrinkage_lda_finds_the_rider_as_hard_as_the_person(data, name):
    person = people.person(name)
    lda = people.PEERS["shrinkage LDA"]().fit(*people.peer_epochs(person.calibration))

    def auc(recordings):
        epochs, labels = people.peer_epochs(recordings)
        return roc_auc_score(labels, lda.decision_function(epochs))

    rider, rng = Recorded.fit(person.test), np.random.default_rng(0)
    copies = 1 + 600 // sum(flash.target for each in person.test for flash in each.flashes())
    replayed = [record(recorded_brain(rider, rng), each.flashes()) for each in person.test * copies]
    harder, easier = TOLERANCES[name]
    assert -harder <= auc(replayed) - auc(person.test) <= easier
