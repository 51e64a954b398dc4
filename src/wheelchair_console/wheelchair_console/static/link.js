// The socket to the console node, and the EEG's clock as seen from this page.

const PING_MS = 250;
const RETRY_MS = 500;
const PINGS_KEPT = 40;
const MAX_MESSAGE_BYTES = 4096; // the console closes the socket at this, and Stop would go with it

export class Link {
  /** The latest message of each kind. */
  state = {};
  /** Whether this page can play the spoken menu. */
  audible = false;
  #run;
  #handlers = new Map();
  #pings = [];
  #socket;

  /** `role` is "rider" or "operator". */
  constructor(role) {
    this.role = role;
    this.on("pong", (pong) => this.#onPong(pong));
    // A hidden page's timers are slowed, but it answers a message at once.
    this.on("poll", ({ sound }) => (this.audible || !sound) && this.send("here"));
    this.on("goodbye", () => this.#socket.close());
    // In a guided session one graph follows another at the same address.
    this.on("settings", ({ run }) => run.out !== (this.#run ??= run.out) && location.reload());
    this.#connect();
    setInterval(() => this.#ping(), PING_MS);
  }

  get online() {
    return this.#socket.readyState === WebSocket.OPEN;
  }

  /** Call `handler` with each message of a kind, starting with the one already here. */
  on(kind, handler) {
    this.#handlers.set(kind, [...(this.#handlers.get(kind) ?? []), handler]);
    if (kind in this.state) handler(this.state[kind]);
  }

  /** False if it was not sent: the link is down, or the message is too long. */
  send(kind, data = {}) {
    const text = JSON.stringify({ kind, data });
    const sendable = this.online && new TextEncoder().encode(text).length < MAX_MESSAGE_BYTES;
    if (sendable) this.#socket.send(text);
    return sendable;
  }

  /** Tell this page's other parts something, as if it had come from the console. */
  note(kind, data) {
    this.#emit({ kind, data });
  }

  get synchronised() {
    return this.#pings.length > 0;
  }

  /** A time in this page's milliseconds, as seconds on the EEG's clock. */
  eegTime(pageMs) {
    // The quickest round trip bounds the error best, as in NTP.
    const best = this.#pings.reduce((a, b) => (a.roundTrip <= b.roundTrip ? a : b));
    return pageMs / 1000 + best.offset;
  }

  #connect() {
    this.#socket = new WebSocket(`ws://${location.host}/socket${location.search}&role=${this.role}`);
    this.#socket.onmessage = ({ data }) => this.#emit(JSON.parse(data));
    this.#socket.onopen = () => {
      this.#ping();
      this.#emit({ kind: "online", data: true });
    };
    this.#socket.onclose = () => {
      this.#pings = [];
      this.#emit({ kind: "online", data: false });
      if (!this.state.ended || this.state.ended.next) setTimeout(() => this.#connect(), RETRY_MS);
    };
  }

  #emit({ kind, data }) {
    this.state[kind] = data;
    for (const handler of this.#handlers.get(kind) ?? []) handler(data);
  }

  #ping() {
    this.send("ping", { sent: performance.now() });
  }

  #onPong({ sent, clock }) {
    const now = performance.now();
    this.#pings.push({ roundTrip: now - sent, offset: clock - (sent + now) / 2000 });
    this.#pings = this.#pings.slice(-PINGS_KEPT);
  }
}
