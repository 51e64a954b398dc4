// Setting the chair's pose, editing places and zones, and saving the map. The chair has the last word on each.

import { element, write } from "../controls.js";
import { fixOf, isSure } from "../home.js";
import { connectSaved } from "./saved_list.js";

const MAX_CORNERS = 100;
const REPLY_MS = 8000;
const TOOLS = {
  set_pose: { title: "Set the chair's pose", step: "Press the map between the chair's drive wheels, and drag the way that it faces." },
  save_spot: { title: "Save this spot", step: "The chair will park as it stands now.", among: "places" },
  set_place: { title: "Place", step: "Press the map where the drive wheels are to stand, and drag the way to face.", among: "places" },
  set_zone: { title: "Keep-out zone", step: "Click each corner in turn. A drag moves the map.", among: "keep_out" },
};

const toMillimetres = (metres) => +metres.toFixed(3);

export class HomeEditor {
  #tool;
  #timer;
  #awaitsSaving = false;

  constructor(link, map) {
    Object.assign(this, { link, map });
    for (const tool of Object.keys(TOOLS)) element(`tool-${tool}`).onclick = () => this.begin(tool);
    element("save-map").onclick = () => this.#request("save_map", {}, "Saving the map…");
    element("edit-cancel").onclick = () => this.begin(undefined);
    element("edit-undo").onclick = () => this.#setDraft({ corners: map.draft.corners.slice(0, -1) });
    element("name").oninput = () => this.#show();
    element("edit").onsubmit = (event) => {
      event.preventDefault();
      element("name").blur(); // the space bar is Stop again
      this.#awaitsSaving = this.#request("edit_home", { change: this.#tool, name: element("name").value.trim(), ...map.draft }, "Saving…");
    };
    link.on("map_reply", (reply) => this.#say(reply));
    link.on("home_reply", (reply) => {
      if (this.#awaitsSaving && reply.success) this.begin(undefined); // a refused edit stays, to be put right
      this.#awaitsSaving = false;
      this.#say(reply);
    });
    addEventListener("hashchange", () => this.begin(undefined));
    for (const kind of ["online", "localisation", "saved_map", "home"]) link.on(kind, () => this.#show());
    connectSaved(link, map, {
      move: (name) => this.begin("set_place", name),
      remove: (change, name) => this.#request("edit_home", { change, name }, "Removing…"),
    });
  }

  /** Take up one of the TOOLS, or none. */
  begin(tool, name = "") {
    this.#tool = tool;
    this.#awaitsSaving = false;
    const aim = {
      onDrag: (from, to, done) => this.#onAim(from, to, done),
      onClick: () => this.#say({ success: false, message: "Keep pressing, and drag the way that the chair faces." }),
    };
    this.map.viewport.tool = { set_pose: aim, set_place: aim, set_zone: { onClick: (point) => this.#addCorner(point) } }[tool] ?? {};
    element("map").classList.toggle("editing", Boolean(this.map.viewport.tool.onClick));
    element("name").value = name;
    element("name").blur();
    this.#say({ success: true, message: "" });
    this.#setDraft(tool === "set_zone" ? { corners: [] } : undefined);
    if (tool === "save_spot") element("name").focus();
  }

  #onAim([x, y], [towardsX, towardsY], done) {
    const pose = { x: toMillimetres(x), y: toMillimetres(y), yaw: Math.atan2(towardsY - y, towardsX - x) };
    this.#setDraft({ pose });
    if (!done) return;
    this.#say({ success: true, message: "" });
    if (this.#tool !== "set_pose") return;
    this.begin(undefined);
    if (!this.link.send("set_pose", pose)) return this.#say({ success: false, message: "Not sent: this page is not connected." });
    const degrees = Math.round((pose.yaw * 180) / Math.PI);
    this.#say({ success: true, message: `Told the chair that it is at x ${x.toFixed(2)} m, y ${y.toFixed(2)} m, facing ${degrees}°.` });
  }

  #addCorner(point) {
    const { corners } = this.map.draft, last = corners.at(-1);
    const isAt = (corner) => corner && Math.hypot(corner[0] - point[0], corner[1] - point[1]) * this.map.viewport.scale < 6;
    if (isAt(last) || isAt(corners[0])) return; // a double click, or the click that closes the outline
    if (corners.length < MAX_CORNERS) this.#setDraft({ corners: [...corners, point.map(toMillimetres)] });
    else this.#say({ success: false, message: `A zone has at most ${MAX_CORNERS} corners.` });
  }

  #setDraft(draft) {
    this.map.draft = draft;
    this.map.redraw();
    this.#show();
  }

  #request(kind, data, meanwhile) {
    const sent = this.link.send(kind, data);
    const cause = this.link.online ? "the name is too long" : "this page is not connected";
    this.#say({ success: sent, message: sent ? meanwhile : `Not sent: ${cause}.` });
    if (sent) this.#timer = setTimeout(() => this.#say({ success: false, message: "The chair has not answered." }), REPLY_MS);
    return sent;
  }

  #say({ success, message }) {
    clearTimeout(this.#timer);
    write("home-reply", message);
    element("home-reply").classList.toggle("bad", !success);
    element("home-reply").scrollIntoView({ block: "nearest" });
  }

  /** For each tool, why it cannot be used now. */
  #hindrances() {
    const { state } = this.link;
    const unseen = this.map.showsHome ? "" : "No saved map has reached this page.";
    const unsure = isSure(state) ? "" : "The chair must first know where it is.";
    return {
      set_pose: fixOf(state) === "no_map" ? "The chair has no saved map to be placed on." : unseen,
      save_spot: unsure,
      set_place: unsure,
      set_zone: unsure,
    };
  }

  #show() {
    const hindrances = this.#hindrances(), tool = this.#tool, { draft } = this.map;
    for (const [each, title] of Object.entries(hindrances)) Object.assign(element(`tool-${each}`), { disabled: Boolean(title), title });
    element("tools").hidden = Boolean(tool);
    element("edit").hidden = !tool;
    if (!tool) return;
    const { title, step, among } = TOOLS[tool], name = element("name").value.trim();
    const drawn = { set_place: Boolean(draft?.pose), set_zone: draft?.corners?.length >= 3 }[tool] ?? true;
    const replaces = this.link.state.home?.[among]?.some((each) => each.name === name);
    write("edit-title", title);
    write("edit-step", hindrances[tool] || step);
    write("name-note", replaces ? "Saving replaces the one that has this name." : "");
    element("naming").hidden = element("edit-save").hidden = !among;
    element("edit-save").disabled = !name || !drawn || Boolean(hindrances[tool]);
    Object.assign(element("edit-undo"), { hidden: tool !== "set_zone", disabled: !draft?.corners?.length });
  }
}
