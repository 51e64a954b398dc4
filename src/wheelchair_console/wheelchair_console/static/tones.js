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

/** An AudioContext that any click or key wakes. `onChange` is told whether it may sound. */
export function whenAllowed(onChange) {
  const audio = new AudioContext();
  for (const type of ["click", "keydown"]) addEventListener(type, () => audio.resume(), { capture: true });
  audio.onstatechange = () => onChange(audio.state === "running");
  audio.onstatechange();
  return audio;
}

/** Two notes in turn until the function that it returns is called. It needs no timer, which a hidden page would slow. */
export function startAlarm(audio) {
  const note = new OscillatorNode(audio, { type: "triangle", frequency: 770 });
  const swing = new OscillatorNode(audio, { type: "square", frequency: 1 });
  swing.connect(new GainNode(audio, { gain: 110 })).connect(note.frequency);
  note.connect(new GainNode(audio, { gain: 0.5 })).connect(audio.destination);
  for (const source of [note, swing]) source.start();
  return () => [note, swing].forEach((source) => source.stop());
}
