import { Session } from 'node:inspector';
import { GAUGE, type MemoryReading } from './task.js';

interface Evaluation {
  id?: number;
  result?: { result?: { value?: MemoryReading } };
}

/**
 * Asks threads how much memory their tasks hold. A busy thread takes no messages, but the inspector can interrupt it.
 * The session is within the process, and opens no port.
 */
export class MemoryGauge {
  private readonly session = new Session();
  /** The threads that have answered every question so far. */
  private readonly answered = new Set<string>();

  constructor(
    private readonly limitBytes: number,
    onReading: (reading: MemoryReading) => void,
  ) {
    this.session.on('NodeWorker.attachedToWorker', ({ params }) => this.answered.add(params.sessionId));
    this.session.on('NodeWorker.detachedFromWorker', ({ params }) => this.answered.delete(params.sessionId));
    this.session.on('NodeWorker.receivedMessageFromWorker', ({ params }) => {
      const { id, result } = JSON.parse(params.message) as Evaluation;
      const reading = result?.result?.value;
      if (id) this.answered.add(params.sessionId);
      // Not from within the inspector's own call, which must not see the session closed.
      if (reading) setImmediate(onReading, reading);
    });
    this.session.connect();
    this.session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  }

  read(): void {
    const params = { expression: `globalThis.${GAUGE}?.(${this.limitBytes})`, returnByValue: true };
    const message = JSON.stringify({ id: 1, method: 'Runtime.evaluate', params });
    for (const sessionId of [...this.answered]) {
      this.answered.delete(sessionId);
      this.session.post('NodeWorker.sendMessageToWorker', { sessionId, message });
    }
  }

  close(): void {
    this.session.disconnect();
  }
}
