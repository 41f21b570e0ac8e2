import { once } from 'node:events';
import { type Outcome, report } from './report.js';
import { formatDuration, plural, printable } from './terminal.js';

/** A terminal's line is redrawn often. A log gets a line now and then. */
const PAUSE_MS = process.stderr.isTTY ? 250 : 10_000;
const FILES_WORTH_A_SUMMARY = 20;
const ERASE_LINE = '\r\x1b[K';

/** Reports each outcome, and keeps count on standard error of how a long run is going. */
export class Progress {
  private readonly counts = { done: 0, failed: 0, kept: 0, passedOver: 0 };
  private readonly startedAt = performance.now();
  private shownAt = this.startedAt;
  private isOnScreen = false;

  constructor(private readonly asJson: boolean | undefined) {}

  async add(outcome: Outcome): Promise<void> {
    const wasOnScreen = this.erase();
    report(outcome, this.asJson);
    this.counts[outcome.json.kept ? 'kept' : outcome.json.ok ? 'done' : 'failed']++;
    this.show(wasOnScreen);
    if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain');
  }

  passOver(file: string, looksLikeTone: boolean): void {
    this.counts.passedOver++;
    if (looksLikeTone) {
      this.erase();
      process.stderr.write(`${printable(file)}: passed over, since its content is no tone\n`);
    }
    this.show(false);
  }

  end(hasSearched: boolean): void {
    this.erase();
    const { done, failed, kept } = this.counts;
    if (!hasSearched && kept === 0 && done + failed < FILES_WORTH_A_SUMMARY) return;
    process.stderr.write(`${this.summary()}\n`);
  }

  private summary(): string {
    const { done, failed, kept, passedOver } = this.counts;
    const parts = [`${done} done`, `${failed} failed`, ...(kept > 0 ? [`${kept} already there`] : [])];
    const others = passedOver > 0 ? `; ${plural(passedOver, 'other file')} passed over` : '';
    const time = formatDuration(performance.now() - this.startedAt);
    return `${parts.join(', ')}${others} (${time})`;
  }

  private show(atOnce: boolean): void {
    if (!atOnce && performance.now() - this.shownAt < PAUSE_MS) return;
    this.shownAt = performance.now();
    this.isOnScreen = process.stderr.isTTY;
    process.stderr.write(this.isOnScreen ? `${ERASE_LINE}So far ${this.summary()}` : `So far ${this.summary()}\n`);
  }

  private erase(): boolean {
    const wasOnScreen = this.isOnScreen;
    if (wasOnScreen) process.stderr.write(ERASE_LINE);
    this.isOnScreen = false;
    return wasOnScreen;
  }
}
