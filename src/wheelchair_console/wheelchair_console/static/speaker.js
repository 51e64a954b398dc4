// The spoken menu. The words in sounds/ were synthesised with eSpeak NG.

import { ask } from "./consent.js";

const WORDS = ["forward", "right", "back", "left", "stop", "waiting"];
const TONES = { beep: ["sine", 880, 0.06, 0.2], buzz: ["sawtooth", 110, 0.5, 0.25] }; // wave, Hz, s, gain

export async function connectSpeaker(link, language) {
  const audio = new AudioContext();
  const load = async (word) => {
    const response = await fetch(`/static/sounds/${word}_${language}.wav`);
    return [word, await audio.decodeAudioData(await response.arrayBuffer())];
  };
  const words = new Map(await Promise.all(WORDS.map(load)));
  let question;
  audio.onstatechange = () => {
    link.audible = audio.state === "running";
    question?.remove();
    if (!link.audible) question = ask("The menu is spoken, so the screen can stay off.", "Turn the sound on", () => audio.resume());
  };
  audio.onstatechange();

  delete link.state.sound; // it came before the words were loaded
  link.on("sound", ({ name }) => {
    if (!link.audible) return;
    const gain = new GainNode(audio, { gain: TONES[name]?.[3] ?? 1 });
    const [type, frequency, seconds] = TONES[name] ?? [];
    const source = type ? new OscillatorNode(audio, { type, frequency }) : new AudioBufferSourceNode(audio, { buffer: words.get(name) });
    source.connect(gain).connect(audio.destination);
    source.start();
    if (seconds) source.stop(audio.currentTime + seconds);
  });
}
