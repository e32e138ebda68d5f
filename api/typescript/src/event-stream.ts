/** One server-sent event. A heartbeat has no data. */
export interface StreamMessage {
  type: string;
  data: string;
}

/** Turns the chunks of a stream of server-sent events into messages. A chunk can end anywhere. */
export class EventStreamParser {
  readonly #decoder = new TextDecoder();
  #unfinishedLine = "";
  #message: StreamMessage = { type: "message", data: "" };

  /** Returns the messages that the chunk completes. */
  push(chunk: Uint8Array): StreamMessage[] {
    const lines = this.#decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = this.#unfinishedLine + lines[0];
    this.#unfinishedLine = lines.pop() ?? "";

    const messages: StreamMessage[] = [];
    for (const line of lines) {
      if (line === "" || line === "\r") {
        messages.push(this.#message);
        this.#message = { type: "message", data: "" };
      } else if (line.startsWith("event:")) {
        this.#message.type = line.slice("event:".length).trim();
      } else if (line.startsWith("data:")) {
        this.#message.data += `${line.slice("data:".length)}\n`;
      }
    }
    return messages;
  }
}
