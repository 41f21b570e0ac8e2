/** How audio lies on a timeline: where it starts, and how fast it moves along. */
interface Placement {
  fromMs: number;
  speed: number;
}

/** Audio to play. */
export interface Recording {
  buffer: AudioBuffer;
  gain: number;
  /** In the time of the original file, by which one recording takes over from another. */
  inOriginal: Placement;
  /** On the lanes, where it starts again after each `passMs`. */
  shown: Placement & { passMs?: number };
}

const CROSSFADE_SECONDS = 0.015;

/** Plays one recording at a time on one clock, so that another can take over in mid-note. */
export class Player {
  private context?: AudioContext;
  private recording?: Recording;
  private sounding?: { source: AudioBufferSourceNode; gain: GainNode; startedAt: number };
  /** Into the recording. It is negative while the original plays an opening that a result lacks. */
  private pausedMs = 0;
  private repeats = false;
  private readonly listeners = new Set<() => void>();

  /** Calls back at every change of state, and for every frame of the screen while playing. */
  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  get isPlaying(): boolean {
    return this.sounding !== undefined;
  }

  get isLooping(): boolean {
    return this.repeats;
  }

  /** The position on the lanes. */
  get ms(): number {
    const { fromMs = 0, speed = 1, passMs = Infinity } = this.recording?.shown ?? {};
    return fromMs + ((Math.max(0, this.offsetMs) * speed) % passMs);
  }

  load(recording: Recording): void {
    const [old, next] = [this.recording?.inOriginal, recording.inOriginal];
    const offsetMs = old ? (old.fromMs + this.offsetMs * old.speed - next.fromMs) / next.speed : 0;
    // A section that lies ahead is not waited for.
    const isWithin = offsetMs < recording.buffer.duration * 1000 && (offsetMs >= 0 || !recording.shown.passMs);
    this.restart(() => {
      this.recording = recording;
      this.pausedMs = isWithin ? offsetMs : 0;
    });
  }

  seek(ms: number): void {
    const { fromMs = 0, speed = 1, passMs = Infinity } = this.recording?.shown ?? {};
    this.restart(
      () => (this.pausedMs = Math.max(0, Math.min((ms - fromMs) / speed, (passMs - 1) / speed, this.lengthMs))),
    );
  }

  setLooping(repeats: boolean): void {
    this.restart(() => (this.repeats = repeats));
  }

  play(): void {
    if (!this.recording || this.sounding) return;
    const context = (this.context ??= new AudioContext());
    void context.resume();
    const source = new AudioBufferSourceNode(context, { buffer: this.recording.buffer, loop: this.repeats });
    const gain = new GainNode(context, { gain: 0 });
    const startedAt = context.currentTime;
    const offset = this.pausedMs / 1000;
    gain.gain.setTargetAtTime(this.recording.gain, startedAt, CROSSFADE_SECONDS / 3);
    source.connect(gain).connect(context.destination);
    source.onended = () => {
      this.pause();
      this.seek(0);
    };
    source.start(startedAt + Math.max(0, -offset), Math.max(0, offset));
    const sounding = (this.sounding = { source, gain, startedAt });
    const animate = (): void => {
      this.notify();
      if (this.sounding === sounding) requestAnimationFrame(animate);
    };
    animate();
  }

  pause(): void {
    const { context, sounding } = this;
    if (!context || !sounding) return;
    this.pausedMs = this.offsetMs;
    this.sounding = undefined;
    sounding.source.onended = null;
    sounding.gain.gain.setTargetAtTime(0, context.currentTime, CROSSFADE_SECONDS / 3);
    sounding.source.stop(context.currentTime + CROSSFADE_SECONDS);
    this.notify();
  }

  close(): void {
    this.pause();
    void this.context?.close();
    this.context = undefined;
  }

  private get lengthMs(): number {
    return (this.recording?.buffer.duration ?? 0) * 1000;
  }

  private get offsetMs(): number {
    const { context, sounding, pausedMs } = this;
    if (!context || !sounding) return pausedMs;
    const ms = pausedMs + (context.currentTime - sounding.startedAt) * 1000;
    return this.repeats && ms > 0 ? ms % this.lengthMs : ms;
  }

  /** Makes a change while nothing sounds, and plays on. */
  private restart(change: () => void): void {
    const wasPlaying = this.isPlaying;
    this.pause();
    change();
    if (wasPlaying) this.play();
    else this.notify();
  }

  private notify(): void {
    for (const listener of this.listeners) listener();
  }
}
