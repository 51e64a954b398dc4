// Short tones, and the one that tells the rider that the chair has stopped itself.

const TONES = { // wave, Hz, s, gain
  beep: ["sine", 880, 0.06, 0.2],
  buzz: ["sawtooth", 110, 0.5, 0.25],
  chime: ["sine", 520, 0.2, 0.2],
};

export const isTone = (name) => name in TONES;

export function playTone(audio, name) {
  const [type, frequency, seconds, gain] = TONES[name];
  const source = new OscillatorNode(audio, { type, frequency });
  source.connect(new GainNode(audio, { gain })).connect(audio.destination);
  source.start();
  source.stop(audio.currentTime + seconds);
}

/** A browser plays sound only after a click or a key on the page, such as the one that arms. */
export function soundHalts(link) {
  let audio;
  for (const type of ["click", "keydown"]) addEventListener(type, () => (audio ??= new AudioContext()), { capture: true });
  link.on("halt", ({ planned }) => audio && playTone(audio, planned ? "chime" : "buzz"));
}
