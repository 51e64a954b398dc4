// The spoken menu. The words in sounds/ were synthesised with eSpeak NG.

import { ask } from "./consent.js";
import { isTone, playTone } from "./tones.js";

const WORDS = ["forward", "right", "back", "left", "stop", "waiting", "ready", "imagine", "relax"];

export async function connectSpeaker(link, language, reason) {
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
    if (!link.audible) question = ask(reason, "Turn the sound on", () => audio.resume());
  };
  audio.onstatechange();

  delete link.state.sound; // it came before the words were loaded
  link.on("sound", ({ name }) => {
    if (!link.audible) return;
    if (isTone(name)) return playTone(audio, name);
    const source = new AudioBufferSourceNode(audio, { buffer: words.get(name) });
    source.connect(audio.destination);
    source.start();
  });
}
