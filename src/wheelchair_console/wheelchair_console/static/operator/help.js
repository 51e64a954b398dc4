// The rider's call for help: a banner and an alarm, until somebody answers.

import { element, write } from "../controls.js";
import { startAlarm, whenAllowed } from "../tones.js";

export function connectHelp(link) {
  const { title } = document;
  const audio = whenAllowed((allowed) => (element("allow-sound").hidden = allowed));
  let stopAlarm;
  link.on("help", ({ calling }) => {
    element("help").hidden = !calling;
    document.title = calling ? "HELP: the rider is calling" : title;
    if (calling) {
      stopAlarm ??= startAlarm(audio); // it sounds as soon as the browser lets it
    } else {
      stopAlarm?.();
      stopAlarm = undefined;
      write("help-problem", "");
    }
  });
  link.on("help_reply", ({ success, message }) =>
    write("help-problem", success || !link.state.help?.calling ? "" : `The answer did not get through: ${message}`));
  element("answer-help").onclick = () => {
    if (link.send("answer_help")) return;
    // With the run gone nothing else would end the alarm. A call that still stands restarts it on reconnection.
    stopAlarm?.();
    stopAlarm = undefined;
    write("help-problem", "Not connected, so the rider has not been told.");
  };
}
