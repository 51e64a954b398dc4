"""A recording through the online motor imagery decoder."""

from collections.abc import Iterator

from bci_decoder.imagery.online import decoder
from bci_decoder.kinds import Line, Session
from bci_decoder.model import Model


def decode(model: Model, session: Session) -> Iterator[Line]:
    return decoder(model).lines(session)
